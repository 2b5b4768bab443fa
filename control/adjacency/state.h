/* SPDX-License-Identifier: BSD-3-Clause */

/* Adjacency's private state, and the helpers that the files of this folder share. */

#ifndef CONTROL_ADJACENCY_STATE_H
#define CONTROL_ADJACENCY_STATE_H

#include "control/adjacency/adjacency.h"
#include "control/table.h"

struct adjacency {
	struct control *control;
	struct adjacency_listener listener;
	const struct forward_policy *policy;
	struct table hosts;
	uint32_t max_hosts;
	uint64_t counters[ADJACENCY_COUNTER_COUNT];
};

/* Where a message came from, and so where its answer goes. */
struct peer {
	unsigned int port;
	const uint8_t *mac;
};

static inline bool
mac_is_individual(const uint8_t mac[MAC_LEN])
{
	static const uint8_t zero[MAC_LEN];

	return (mac[0] & 1) == 0 && memcmp(mac, zero, MAC_LEN) != 0;
}

/* Whether we, and not the kernel, answer ARP and neighbour solicitations for the address. */
bool adjacency_answers_for(const struct adjacency *adjacency, unsigned int port,
			   const struct ip_addr *addr);
/* The port's address with the longest subnet that holds `addr`, or NULL. */
const struct ip_prefix *adjacency_subnet(const struct adjacency *adjacency, unsigned int port,
					 const struct ip_addr *addr);

#endif
