# SPDX-License-Identifier: BSD-3-Clause

control_sources += files('auth.c', 'classic.c', 'decode.c', 'encode.c', 'hop.c', 'icv.c', 'layout.c', 'replay.c', 'wire.c')
