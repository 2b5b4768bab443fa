# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'asym/asym.c',
    'asym/history.c',
    'asym/loop.c',
    'asym/transit.c',
    'clustering/clustering.c',
    'clustering/role.c',
    'group_mesh.c',
    'mobility/motion.c',
    'mobility/path.c',
    'mobility/position.c',
    'mobility/refresh.c',
    'mobility/signal.c',
    'repair.c',
    'unicast_retry.c',
)
