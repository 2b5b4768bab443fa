# SPDX-License-Identifier: BSD-3-Clause

foreach name : ['words', 'syntax', 'connection', 'listener', 'render', 'catalog']
    program = executable('test_' + name, 'test_@0@.c'.format(name), 'rig.c', dependencies: [daemon, cmocka])
    test(name, program, suite: 'command')
endforeach
