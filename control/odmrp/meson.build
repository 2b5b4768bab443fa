# SPDX-License-Identifier: BSD-3-Clause

control_sources += files(
    'child.c',
    'config.c',
    'engine.c',
    'extension.c',
    'flood.c',
    'forwarding.c',
    'index.c',
    'inspect.c',
    'neighbor.c',
    'odmrp.c',
    'origin.c',
    'outbox.c',
    'path.c',
    'piggyback.c',
    'ports.c',
    'query.c',
    'receive.c',
    'reply.c',
    'route.c',
    'session.c',
    'standby.c',
    'throttle.c',
)

subdir('extensions')
subdir('wire')
