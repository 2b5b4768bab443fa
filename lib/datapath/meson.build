# SPDX-License-Identifier: BSD-3-Clause

portable_sources += files('rss.c')
fastpath_sources += files(
    'control_core/buffers.c',
    'control_core/exchange.c',
    'control_core/lifecycle.c',
    'control_core/pool.c',
    'control_core/publish.c',
    'control_core/roll_call.c',
    'control_core/stats.c',
    'control_core/tracer.c',
    'frame.c',
    'general_way/admit.c',
    'general_way/classify.c',
    'general_way/first_packets.c',
    'general_way/held_queues.c',
    'general_way/icmp_errors.c',
    'general_way/job.c',
    'general_way/replicate.c',
    'shared/view.c',
    'short_way/pipeline.c',
    'worker/jitter.c',
    'worker/link_queues.c',
    'worker/lookup.c',
    'worker/loop.c',
    'worker/receive.c',
    'worker/ring_quota.c',
    'worker/trace.c',
    'worker/transmit.c',
    'worker/upcall.c',
)

# Chosen at run time. Left to itself, the compiler packs pairs of stores into slower vector code.
if host_machine.cpu_family() == 'x86_64'
    fastpath_variants += static_library('pipeline_avx2', 'short_way/pipeline.c',
        c_args: ['-DPIPELINE=pipeline_avx2', '-mavx2', '-mbmi', '-mbmi2', '-fno-tree-slp-vectorize'],
        include_directories: top, dependencies: dpdk)
endif
