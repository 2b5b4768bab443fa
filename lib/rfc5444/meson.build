# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('reader.c', 'timecode.c', 'writer.c')
