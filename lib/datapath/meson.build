# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('defaults.c', 'forward.c', 'rss.c')
fastpath_sources += files()
