# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('dpd.c', 'table_memory.c')
