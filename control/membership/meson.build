# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'decode.c',
    'designation.c',
    'dialect.c',
    'discovery.c',
    'encode.c',
    'groups.c',
    'inspect.c',
    'joins.c',
    'lan.c',
    'leaves.c',
    'membership.c',
    'querier.c',
    'reports.c',
)
