# SPDX-License-Identifier: BSD-3-Clause

control_sources += files('decode.c', 'encode.c', 'layout.c', 'wire.c')
