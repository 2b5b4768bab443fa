# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'auth/auth.c',
    'auth/icv.c',
    'auth/replay.c',
    'classic_format.c',
    'inbound.c',
    'outbound.c',
    'rfc5444/decode.c',
    'rfc5444/encode.c',
    'rfc5444/hop_tlvs.c',
    'rfc5444/layout.c',
    'wire.c',
)
