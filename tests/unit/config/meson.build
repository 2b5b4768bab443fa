# SPDX-License-Identifier: BSD-3-Clause

config_fixture = declare_dependency(
    link_with: static_library('config_fixture', 'fixture.c', dependencies: [daemon, cmocka]),
    dependencies: [daemon, cmocka],
)

foreach name : ['text', 'values', 'errors', 'include', 'change', 'classic', 'manual']
    test('config_' + name,
        executable('test_' + name, 'test_@0@.c'.format(name), dependencies: config_fixture),
        workdir: meson.project_source_root(), suite: 'config')
endforeach
