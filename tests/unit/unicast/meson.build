# SPDX-License-Identifier: BSD-3-Clause

foreach name : ['adjacency', 'decision']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [control, cmocka]),
        suite: 'unicast')
endforeach
