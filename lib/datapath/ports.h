/* SPDX-License-Identifier: BSD-3-Clause */

/* Ports and policy as the workers see them. No DPDK here. */

#ifndef LIB_DATAPATH_PORTS_H
#define LIB_DATAPATH_PORTS_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/common.h"
#include "lib/packet/addr.h"

struct forward_port {
	bool up;
	enum port_role role;
	enum port_medium medium;
	uint8_t link;  /* which of the links carries it */
	uint16_t vlan; /* 0 for untagged */
	uint16_t mtu;
	uint8_t mac[MAC_LEN];
	/* Host ports: false where another router serves this LAN, which then is not taken in. */
	bool designated[IP_FAMILIES];
	/* Host ports: a lower TTL is raised to this at ingress; 0 leaves it alone. */
	uint8_t min_ttl;
	/* Host ports: the sources to accept. */
	struct prefix_list sources;
	/* Both ways. An empty allow list allows every group; deny wins. */
	struct prefix_list allow_groups;
	struct prefix_list deny_groups;
};

struct forward_policy {
	struct forward_port ports[MAX_PORTS]; /* unused entries are zero, and so down */
	/* Groups whose first packet asks for a session on mesh ports too. */
	struct prefix_list flood;
	/* A new session's first packet is offered to the control protocols, for its Join Query. */
	bool piggyback;
};

#endif
