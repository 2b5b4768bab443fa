# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'config.c',
    'engine/engine.c',
    'engine/extension.c',
    'engine/neighbor.c',
    'engine/outbox.c',
    'engine/throttle.c',
    'inspect.c',
    'odmrp.c',
    'rounds/child.c',
    'rounds/origin.c',
    'rounds/query.c',
    'rounds/reply.c',
    'tables/flood.c',
    'tables/forwarding.c',
    'tables/index.c',
    'tables/route.c',
    'tables/session.c',
)

subdir('extensions')
subdir('wire')
