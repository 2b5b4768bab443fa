# SPDX-License-Identifier: BSD-3-Clause

# The whole daemon is slow to build, so the fuzzers take just its parsers. The commands
# that call into the rest are never run, and their references stay open.
parser_deps = [control, version, jansson, dependency('libconfig')]
configuration = declare_dependency(dependencies: parser_deps,
    link_with: static_library('configuration', sources['odmrpd/config'],
        dependencies: parser_deps, build_by_default: false))
commands = declare_dependency(dependencies: [configuration, dpdk],
    sources: [sources['odmrpd/command'],
        files('../../app/odmrpd/event_loop.c', '../../app/odmrpd/monitor/value.c')],
    link_args: ['-no-pie', '-Wl,--unresolved-symbols=ignore-all'])
if not get_option('fuzz')
    configuration = daemon
    commands = daemon
endif

# Each target is fuzz_NAME.c, with these further files and this dependency.
fuzzers = {
    'adjacency': [[], control],
    'auth': [['../unit/wire/fixture.c'], control],
    'classic': [['../unit/wire/fixture.c'], control],
    'command': [['../unit/command/rig.c'], commands],
    'config': [[], configuration],
    'events': [['forge.c'], simulator],
    'frame': [['../unit/datapath/packets.c'], portable],
    'keys': [[], configuration],
    'membership': [[], simulator],
    'odmrp': [['../unit/wire/fixture.c'], control],
    'rfc5444': [[], portable],
}

# Other builds only compile them, so that they keep up with the code.
fuzz_entry = static_library('fuzz_entry', 'fuzz.c', dependencies: [portable, cmocka])
foreach name, needs : fuzzers
    build_target('fuzz_' + name, 'fuzz_@0@.c'.format(name), needs[0],
        target_type: get_option('fuzz') ? 'executable' : 'static_library',
        objects: fuzz_entry.extract_all_objects(recursive: false),
        dependencies: [needs[1], cmocka], link_args: '-fsanitize=fuzzer')
endforeach
