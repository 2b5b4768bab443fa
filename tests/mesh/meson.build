# SPDX-License-Identifier: BSD-3-Clause

simulator = declare_dependency(
    link_with: static_library('simulator', 'field.c', 'graph.c', 'mesh.c', 'node.c', 'stream.c',
        dependencies: [plane, cmocka]),
    dependencies: [plane, cmocka],
)

foreach name : ['graphs', 'scenarios', 'one_way', 'detours', 'classic', 'mobility', 'clustering', 'unicast']
    test(name, executable('test_' + name, 'test_@0@.c'.format(name), dependencies: simulator),
        suite: 'mesh', timeout: 300)
endforeach

benchmark('sessions', executable('bench_sessions', 'bench_sessions.c', dependencies: simulator),
    args: ['10000', '100000', '1000000'], timeout: 300)
