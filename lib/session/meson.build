# SPDX-License-Identifier: BSD-3-Clause

fastpath_sources += files('table.c')
