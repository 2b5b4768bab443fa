/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The forwarding decision for unicast, on bytes and with no DPDK. A packet goes to one next hop, so
 * there are no copies to detect and nothing but its TTL changes. A unicast session has its
 * destination in place of a group, and for those forward.c calls unicast_admit(), unicast_plan()
 * and unicast_forward().
 */

#ifndef LIB_FORWARD_UNICAST_H
#define LIB_FORWARD_UNICAST_H

#include "lib/forward/plan.h"
#include "lib/forward/policy.h"
#include "lib/packet/packet.h"

/*
 * For a packet that packet_parse() found not to be routable multicast, in a frame to `dst_mac`.
 * Returns VERDICT_FORWARD if it is to be routed, VERDICT_CONTROL for neighbour discovery and for
 * ICMP to the router itself, or a drop.
 */
enum verdict unicast_classify(const struct forward_policy *policy, unsigned int port,
			      const uint8_t dst_mac[MAC_LEN], const struct packet *packet);

/* Judges by the port, the source and the rule, which is NULL without a session. */
enum verdict unicast_admit(const struct forward_policy *policy, unsigned int port,
			   const struct session_key *key, const struct session_rule *rule);
/* Completes a plan that holds just its rule. */
void unicast_plan(struct forward_plan *plan, const struct forward_policy *policy,
		  const struct session_key *key);
/* For a packet that was admitted. It is changed only if the verdict is VERDICT_FORWARD. */
enum verdict unicast_forward(const struct packet *packet, const struct forward_plan *plan,
			     struct forward_outputs *outputs);

/* Whether the sender is to be told of this drop (RFC 1812, 4.3.2.7; RFC 4443, 2.4). */
bool unicast_owes_error(const struct packet *packet, enum verdict verdict);
/* Finds the session that an ICMP error is about. False if the packet is no such error. */
bool unicast_error_subject(const struct packet *packet, struct session_key *key);

static inline bool
packet_is_unicast(const struct packet *packet)
{
	if (packet_family(packet) == IP_V4)
		return packet->ip[IPV4_DST] >> 4 != 0xe;
	return packet->ip[IPV6_DST] != 0xff;
}

#endif
