# SPDX-License-Identifier: BSD-3-Clause

project('odmrpd', 'c',
    version: '0.1.0',
    license: 'BSD-3-Clause',
    meson_version: '>= 1.0',
    default_options: ['c_std=c11', 'warning_level=2', 'werror=true', 'optimization=3', 'debug=true'],
)

cc = meson.get_compiler('c')
add_project_arguments(
    '-D_GNU_SOURCE',
    cc.get_supported_arguments(
        '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wwrite-strings',
        '-Wformat=2', '-Wno-format-nonliteral', '-Wundef', '-Wno-address-of-packed-member',
    ),
    language: 'c',
)

# Every include names its path from the top, so that a file's dependencies show at a glance.
top = include_directories('.')
dpdk = declare_dependency(
    dependencies: dependency('libdpdk', version: '>= 22.11', include_type: 'system'),
    compile_args: '-DALLOW_EXPERIMENTAL_API',
)
libm = cc.find_library('m')

subdir('lib')
subdir('control')
subdir('app')
subdir('docs')
subdir('scripts/packaging')
if get_option('tests')
    subdir('tests')
endif
