# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('defaults.c', 'forward.c', 'piggyback.c', 'rss.c')
fastpath_sources += files(
    'admit.c',
    'classify.c',
    'datapath.c',
    'exchange.c',
    'hold.c',
    'lookup.c',
    'pipeline.c',
    'plans.c',
    'probe.c',
    'probed.c',
    'publish.c',
    'receive.c',
    'replicate.c',
    'stats.c',
    'transmit.c',
    'view.c',
    'worker.c',
)
