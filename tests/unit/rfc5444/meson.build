# SPDX-License-Identifier: BSD-3-Clause

foreach name : ['format', 'interop', 'round_trip']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name),
        dependencies: [portable, cmocka]), suite: 'rfc5444')
endforeach
