# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'asym/asym.c',
    'asym/history.c',
    'asym/loop.c',
    'asym/transit.c',
    'group_mesh.c',
    'repair.c',
    'unicast_retry.c',
)
