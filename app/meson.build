# SPDX-License-Identifier: BSD-3-Clause

daemon_sources = files('odmrpd/log.c', 'odmrpd/loop.c')
daemon_deps = [control, fastpath]
odmrpctl_sources = []
odmrpctl_deps = []

subdir('odmrpd/config')
subdir('odmrpd/port')
subdir('odmrpd/command')
subdir('odmrpctl')

# All of the daemon but main(), so that unit tests can link its parts.
daemon = declare_dependency(
    link_with: static_library('daemon', daemon_sources, dependencies: daemon_deps),
    dependencies: daemon_deps,
)
