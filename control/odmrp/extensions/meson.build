# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'asym/asym.c',
    'asym/history.c',
    'asym/own_loop.c',
    'asym/transit.c',
    'classic/classic.c',
    'classic/piggyback.c',
    'clustering/clustering.c',
    'clustering/role.c',
    'group_mesh.c',
    'mac_retry.c',
    'mobility/mobility.c',
    'mobility/motion.c',
    'mobility/path_lifetime.c',
    'mobility/position.c',
    'mobility/refresh.c',
    'mobility/signal.c',
    'repair.c',
    'standby.c',
    'unicast/unicast.c',
)
