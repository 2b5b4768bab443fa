# SPDX-License-Identifier: BSD-3-Clause

fastpath_sources += files('hints.c', 'plans.c', 'table.c')
