# SPDX-License-Identifier: BSD-3-Clause

control_sources = files('context.c', 'router.c', 'table.c', 'timer.c')
control_deps = [portable, libm, dependency('libcrypto', version: '>= 3.0')]

subdir('odmrp')
subdir('membership')
subdir('adjacency')

control = declare_dependency(
    link_with: static_library('control', control_sources, dependencies: control_deps),
    dependencies: control_deps,
)
