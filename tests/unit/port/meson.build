# SPDX-License-Identifier: BSD-3-Clause

foreach name : ['addresses', 'offload']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [daemon, cmocka]),
        suite: 'port')
endforeach
