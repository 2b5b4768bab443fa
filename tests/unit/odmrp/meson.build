# SPDX-License-Identifier: BSD-3-Clause

engine_fixture = static_library('engine_fixture', 'fixture.c', dependencies: [control, cmocka])

foreach name : ['queries', 'children', 'replies', 'sources', 'standby', 'tables', 'throttle', 'loops', 'redundancy', 'motion']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name),
        link_with: engine_fixture, dependencies: [control, cmocka]), suite: 'odmrp')
endforeach
