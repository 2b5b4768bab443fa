/* SPDX-License-Identifier: BSD-3-Clause */

/* The forwarding decision for an IPv4 packet that rides on a Join Query. No DPDK here. */

#ifndef LIB_FORWARD_PIGGYBACK_H
#define LIB_FORWARD_PIGGYBACK_H

#include "lib/forward/forward.h"

#define PIGGYBACK_OVERHEAD 64 /* IP, UDP and the query */
/* No router knows the narrowest link ahead, so a query keeps to 576 bytes, the least port `mtu`. */
#define PIGGYBACK_MAX (576 - PIGGYBACK_OVERHEAD)

/* Whether to offer a session's first packet to the control protocols. */
static inline bool
piggyback_suits(const struct forward_policy *policy, unsigned int port, const struct packet *packet)
{
	return policy->piggyback && policy->ports[port].role == PORT_HOST && packet->flags == 0 &&
	       packet->len <= PIGGYBACK_MAX;
}

/*
 * Judges a packet that came from `port`, and lowers its TTL. Returns the mesh ports on which a
 * query may carry it on.
 */
portset_t piggyback_pass(const struct forward_policy *policy, unsigned int port, uint8_t *ip,
			 size_t len);

#endif
