# SPDX-License-Identifier: BSD-3-Clause

control_sources += files('auth.c', 'decode.c', 'encode.c', 'icv.c', 'hop.c', 'layout.c', 'replay.c', 'wire.c')
