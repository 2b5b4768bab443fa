/* SPDX-License-Identifier: BSD-3-Clause */

/* The cache of hosts: the MAC addresses of the unicast destinations on our host ports. */

#ifndef CONTROL_ADJACENCY_CACHE_H
#define CONTROL_ADJACENCY_CACHE_H

#include "control/adjacency/state.h"

/* A host was heard. It is recorded only if the cache is already looking for it. */
void cache_confirm(struct adjacency *adjacency, unsigned int port, const struct ip_addr *addr,
		   const uint8_t mac[MAC_LEN]);
/* After a change of ports: looks again for each host whose subnet is now on another port. */
void cache_review(struct adjacency *adjacency);
void cache_clear(struct adjacency *adjacency);

#endif
