# SPDX-License-Identifier: BSD-3-Clause

foreach name : ['addr', 'datagram', 'timer']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [control, cmocka]),
        suite: 'core')
endforeach
