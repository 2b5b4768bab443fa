# SPDX-License-Identifier: BSD-3-Clause

wire_fixture = static_library('wire_fixture', 'fixture.c', dependencies: [control, cmocka])

foreach name : ['classic', 'messages', 'packing', 'rejection']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name),
        link_with: wire_fixture, dependencies: [control, cmocka]), suite: 'wire')
endforeach
