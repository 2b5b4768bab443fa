# SPDX-License-Identifier: BSD-3-Clause

# The programs are built as app/odmrpd and app/odmrpctl, so the build tree cannot also have
# folders of those names, which subdir() would make. Each folder lists its files in sources.txt.
fs = import('fs')
sources = {}
foreach folder : ['odmrpd', 'odmrpd/config', 'odmrpd/port', 'odmrpd/command', 'odmrpctl']
    listed = []
    foreach name : fs.read(folder / 'sources.txt').split()
        listed += files(folder / name)
    endforeach
    sources += {folder: listed}
endforeach

version = declare_dependency(compile_args: '-DODMRPD_VERSION="@0@"'.format(meson.project_version()))
jansson = dependency('jansson')
daemon_deps = [
    control, fastpath, version, jansson,
    dependency('libconfig'),
    dependency('libmnl'),
    dependency('libsystemd'),
    dependency('threads'),
]

# All of the daemon but main(), so that unit tests can link its parts.
daemon = declare_dependency(
    link_with: static_library('daemon',
        sources['odmrpd'], sources['odmrpd/config'], sources['odmrpd/port'], sources['odmrpd/command'],
        dependencies: daemon_deps),
    dependencies: daemon_deps,
)

executable('odmrpd', 'odmrpd/main.c', dependencies: daemon, install: true, install_dir: get_option('sbindir'))
executable('odmrpctl', sources['odmrpctl'], dependencies: daemon, install: true)
