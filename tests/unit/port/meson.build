# SPDX-License-Identifier: BSD-3-Clause

foreach name : ['addresses', 'offload']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [daemon, cmocka]),
        suite: 'port')
endforeach

wrapped = []
foreach line : import('fs').read('stand_in.c').split('\n')
    if line.startswith('WRAPPED(')
        wrapped += '-Wl,--wrap=' + line.substring(8, -2)
    endif
endforeach

devices = executable('test_devices', 'test_devices.c', 'stand_in.c', link_args: wrapped,
    link_with: [rig, packets], dependencies: [daemon, cmocka])
test('devices', devices, suite: 'port')
test('device_buffers', devices, args: 'buffers', suite: 'port')
test('interfaces', executable('test_interfaces', 'test_interfaces.c', link_with: [rig, packets],
    dependencies: [daemon, cmocka]), suite: 'port')
