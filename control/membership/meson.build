# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'designation.c',
    'discovery.c',
    'groups.c',
    'inspect.c',
    'joins.c',
    'lan.c',
    'leaves.c',
    'membership.c',
    'querier.c',
    'reports.c',
    'wire/decode.c',
    'wire/dialect.c',
    'wire/encode.c',
)
