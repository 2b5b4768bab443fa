# SPDX-License-Identifier: BSD-3-Clause

control_sources += files('auth.c', 'classic.c', 'decode.c', 'encode.c', 'hop.c', 'icv.c', 'layout.c',
    'receive.c', 'replay.c', 'send.c', 'wire.c')
