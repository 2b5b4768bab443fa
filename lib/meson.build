# SPDX-License-Identifier: BSD-3-Clause

# Each folder adds to one of two libraries. The first needs no DPDK, so simulators link it too.
portable_sources = []
fastpath_sources = []
fastpath_variants = [] # static libraries that are built with flags of their own

subdir('rfc5444')
subdir('packet')
subdir('dpd')
subdir('forward')
subdir('session')
subdir('datapath')

portable = declare_dependency(
    link_with: static_library('portable', portable_sources, include_directories: top),
    include_directories: top,
)
fastpath = declare_dependency(
    link_with: static_library('fastpath', fastpath_sources,
        link_with: fastpath_variants, dependencies: [portable, dpdk]),
    dependencies: [portable, dpdk],
)
