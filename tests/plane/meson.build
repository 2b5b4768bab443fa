# SPDX-License-Identifier: BSD-3-Clause

plane = declare_dependency(
    link_with: static_library('plane', 'plane.c', dependencies: control),
    dependencies: control,
)
