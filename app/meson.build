# SPDX-License-Identifier: BSD-3-Clause

# The programs are built as app/odmrpd and app/odmrpctl, so the build tree cannot also have
# folders of those names, which subdir() would make. Each folder lists its files in sources.txt.
fs = import('fs')
sources = {}
foreach folder : ['odmrpd', 'odmrpd/config', 'odmrpd/port', 'odmrpd/command', 'odmrpd/monitor',
        'odmrpctl']
    listed = []
    foreach name : fs.read(folder / 'sources.txt').split()
        listed += files(folder / name)
    endforeach
    sources += {folder: listed}
endforeach

version = declare_dependency(compile_args: '-DODMRPD_VERSION="@0@"'.format(meson.project_version()))
jansson = dependency('jansson')

# The configuration needs no DPDK, so that the simulator takes the daemon's keys too.
settings_deps = [control, jansson, dependency('libconfig')]
settings = declare_dependency(
    link_with: static_library('settings', sources['odmrpd/config'], dependencies: settings_deps),
    dependencies: settings_deps,
)

daemon_deps = [
    settings, fastpath, version,
    dependency('libbpf'),
    dependency('libmicrohttpd'),
    dependency('libgps'),
    dependency('libmnl'),
    dependency('libsystemd'),
    dependency('threads'),
]

# The XDP program is compiled for BPF, and linked into the daemon as data.
multiarch = run_command(cc.cmd_array(), '-print-multiarch', check: true).stdout().strip()
system_headers = meson.get_external_property('sys_root', '') + '/usr/include'
xdp_filter = custom_target(input: 'odmrpd/port/af_xdp/xdp_filter.bpf.c', output: 'xdp_filter.bpf',
    depend_files: 'odmrpd/port/af_xdp/xdp_filter.h',
    command: [find_program('clang'), '-target', 'bpf', '-O2', '-g', '-Wall', '-Werror',
        '-I@SOURCE_ROOT@', '-idirafter', system_headers / multiarch,
        '-c', '@INPUT@', '-o', '@OUTPUT@'])
# The compiler knows which ld makes objects for the machine that the daemon will run on.
ld = run_command(cc.cmd_array(), '-print-prog-name=ld', check: true).stdout().strip()
xdp_object = custom_target(input: xdp_filter, output: 'xdp_filter.o',
    command: [find_program(ld), '-r', '-b', 'binary', '-z', 'noexecstack', '@INPUT@', '-o', '@OUTPUT@'])

# All of the daemon but main(), so that unit tests can link its parts.
daemon = declare_dependency(
    link_with: static_library('daemon',
        sources['odmrpd'], sources['odmrpd/port'], sources['odmrpd/command'],
        sources['odmrpd/monitor'], xdp_object,
        dependencies: daemon_deps),
    dependencies: daemon_deps,
)

executable('odmrpd', 'odmrpd/main.c', dependencies: daemon, install: true, install_dir: get_option('sbindir'))
executable('odmrpctl', sources['odmrpctl'], dependencies: daemon, install: true)
