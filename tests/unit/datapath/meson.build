# SPDX-License-Identifier: BSD-3-Clause

packets = static_library('packets', 'packets.c', dependencies: [portable, cmocka])
rig = static_library('rig', 'rig.c', link_with: packets, dependencies: [fastpath, cmocka])
slow_clock = declare_dependency(sources: files('slow_clock.c'), link_args: '-Wl,--wrap=rte_get_tsc_hz')
chosen_draws = declare_dependency(link_args: '-Wl,--wrap=rte_rand_max')
clocks = {'jitter': [slow_clock, chosen_draws], 'pipeline': slow_clock, 'workers': slow_clock}

foreach name : ['dpd', 'forward', 'packet']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name),
        link_with: packets, dependencies: [portable, cmocka]), suite: 'datapath')
endforeach

# These run real workers, once for each argument.
foreach name, arguments : {
    'exchange': [''],
    'frames': [''],
    'hold': [''],
    'jitter': ['1', '3'],
    'pipeline': ['128', '256'],
    'sessions': [''],
    'ring_quota': [''],
    'workers': ['2', '4'],
}
    program = executable('test_' + name, 'test_@0@.c'.format(name),
        link_with: [rig, packets], dependencies: [fastpath, cmocka, clocks.get(name, [])])
    foreach argument : arguments
        test(name + argument, program, args: argument, suite: 'datapath')
    endforeach
endforeach

# The sanitizers are made for a real kernel, and a cross build's tests run under an emulator.
if meson.is_cross_build()
    test('churn', executable('test_churn', 'test_churn.c',
        link_with: [rig, packets], dependencies: [fastpath, cmocka]), suite: 'datapath')
    subdir_done()
endif

# With AddressSanitizer in every build, so it has its own copy of the data path.
sanitize = get_option('b_sanitize') == 'none' ? ['-fsanitize=address'] : []
test('churn', executable('test_churn', 'test_churn.c', 'rig.c', fastpath_sources,
    c_args: sanitize, link_args: sanitize, override_options: ['optimization=1'],
    link_with: [packets, fastpath_variants], dependencies: [portable, dpdk, cmocka]), suite: 'datapath')

# And with ThreadSanitizer, which no other sanitizer can accompany. It needs the rings' C11 form,
# and a fixed address space on kernels that randomise more bits than it allows for.
if get_option('b_sanitize') == 'none' and not get_option('b_coverage') and cc.get_id() == 'gcc'
    watched = declare_dependency(
        compile_args: ['-fsanitize=thread', '-DRTE_USE_C11_MEM_MODEL', '-Wno-tsan',
            '--param=tsan-distinguish-volatile=1'],
        link_args: ['-fsanitize=thread', '-Wl,--wrap=rte_eal_init,--wrap=rte_eal_wait_lcore',
            '-Wl,--wrap=rte_vect_get_max_simd_bitwidth',
            '-Wl,--wrap=rte_hash_add_key_with_hash,--wrap=rte_hash_del_key_with_hash'],
        dependencies: [portable, dpdk, cmocka])
    races = static_library('races', 'races.c', 'rig.c', fastpath_sources,
        override_options: ['optimization=1'], dependencies: watched)
    foreach name, argument : {'churn': '', 'workers': '2'}
        program = executable('races_' + name, 'test_@0@.c'.format(name),
            link_with: [races, packets, fastpath_variants],
            dependencies: [watched, clocks.get(name, [])])
        test('races_' + name, find_program('setarch'), args: ['-R', program, argument],
            env: {'TSAN_OPTIONS': 'halt_on_error=1'}, suite: 'races', timeout: 120)
    endforeach
endif
