# SPDX-License-Identifier: BSD-3-Clause

executable('probe', 'probe.c', 'trial.c', include_directories: top, dependencies: dpdk)
