# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files(
    'addr.c',
    'checksum.c',
    'datagram.c',
    'hash.c',
    'packet.c',
    'rewrite.c',
    'verdict.c',
)
