/* SPDX-License-Identifier: BSD-3-Clause */

/* Ports and policy as the workers see them. No DPDK here. */

#ifndef LIB_FORWARD_POLICY_H
#define LIB_FORWARD_POLICY_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/common.h"
#include "lib/packet/addr.h"

/* What this machine's kernel has to do with a port. */
enum kernel_place {
	KERNEL_ABSENT,
	KERNEL_BESIDE, /* it gets the same frames, and has our MAC address: an interface */
	KERNEL_BEYOND, /* it is the one host there, and has the port's addresses: a tap */
};

struct forward_port {
	bool up;
	enum port_role role;
	enum port_medium medium;
	uint8_t link;  /* which of the links carries it */
	uint16_t vlan; /* 0 for untagged */
	uint16_t mtu;
	uint8_t mac[MAC_LEN];
	/* Host ports: false where another router serves this LAN; its multicast is then ignored. */
	bool designated[IP_FAMILIES];
	/* Host ports: a lower TTL is raised to this at ingress; 0 leaves it alone. */
	uint8_t min_ttl;
	/* Host ports: the sources to accept. */
	struct prefix_list sources;
	/* For input and output. An empty allow list allows every group; deny wins. */
	struct prefix_list allow_groups;
	struct prefix_list deny_groups;
	/* For unicast. */
	enum kernel_place kernel;
	struct prefix_list addresses; /* with their subnets */
};

struct forward_policy {
	struct forward_port ports[MAX_PORTS]; /* unused entries are zero, and so down */
	/* Groups whose first packet asks for a session on mesh ports too. */
	struct prefix_list flood;
	/* A new session's first packet is offered to the control protocols, for its Join Query. */
	bool piggyback;
	/* The longest that multicast from the mesh waits before it leaves on a radio. */
	uint32_t data_jitter_us;
	/* The unicast destinations to route. With none, no unicast is looked at. */
	struct prefix_list unicast;
	/* For unicast: the router's own address on each port, and every address of the kernel's. */
	struct prefix_list own_addresses;
	struct prefix_list kernel_addresses;
};

#endif
