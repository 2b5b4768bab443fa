# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('forward.c', 'piggyback.c', 'unicast.c')
