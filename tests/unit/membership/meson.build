# SPDX-License-Identifier: BSD-3-Clause

membership_bench = static_library('membership_bench', 'bench.c', 'hosts.c', 'observe.c',
    dependencies: [control, cmocka])

foreach name : ['designation', 'messages', 'querier', 'reports', 'tables']
    program = executable('test_membership_' + name, 'test_@0@.c'.format(name),
        link_with: membership_bench, dependencies: [control, cmocka])
    test(name, program, suite: 'membership')
endforeach
