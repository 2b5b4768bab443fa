# SPDX-License-Identifier: BSD-3-Clause

control_sources += files('adjacency.c', 'arp.c', 'cache.c', 'icmp.c', 'nd.c')
