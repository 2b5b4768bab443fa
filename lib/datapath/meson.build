# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('rss.c')
fastpath_sources += files(
    'admit.c',
    'backlog.c',
    'bounce.c',
    'classify.c',
    'datapath.c',
    'exchange.c',
    'follow.c',
    'frame.c',
    'hints.c',
    'hold.c',
    'jitter.c',
    'lookup.c',
    'pipeline.c',
    'plans.c',
    'pool.c',
    'probe.c',
    'probed.c',
    'publish.c',
    'receive.c',
    'replicate.c',
    'share.c',
    'stats.c',
    'transmit.c',
    'upcall.c',
    'view.c',
    'worker.c',
)

# Chosen at run time. Left to itself, the compiler packs pairs of stores into slower vector code.
if host_machine.cpu_family() == 'x86_64'
    fastpath_variants += static_library('pipeline_avx2', 'pipeline.c',
        c_args: ['-DPIPELINE=pipeline_avx2', '-mavx2', '-mbmi', '-mbmi2', '-fno-tree-slp-vectorize'],
        include_directories: top, dependencies: dpdk)
endif
