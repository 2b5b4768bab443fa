# SPDX-License-Identifier: BSD-3-Clause

packets = static_library('packets', 'packets.c', dependencies: [portable, cmocka])
rig = static_library('rig', 'rig.c', link_with: packets, dependencies: [fastpath, cmocka])

foreach name : ['dpd', 'forward', 'packet']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name),
        link_with: packets, dependencies: [portable, cmocka]), suite: 'datapath')
endforeach

# These run real workers, once for each argument.
foreach name, arguments : {
    'frames': [''],
    'hold': [''],
    'pipeline': ['128', '256'],
    'workers': ['2', '4'],
}
    program = executable('test_' + name, 'test_@0@.c'.format(name),
        link_with: [rig, packets], dependencies: [fastpath, cmocka])
    foreach argument : arguments
        test(name + argument, program, args: argument, suite: 'datapath')
    endforeach
endforeach

# With AddressSanitizer in every build, so it has its own copy of the data path.
sanitize = get_option('b_sanitize') == 'none' ? ['-fsanitize=address'] : []
test('churn', executable('test_churn', 'test_churn.c', 'rig.c', fastpath_sources,
    c_args: sanitize, link_args: sanitize, override_options: ['optimization=1'],
    link_with: [packets, fastpath_variants], dependencies: [portable, dpdk, cmocka]), suite: 'datapath')
