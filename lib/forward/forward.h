/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The forwarding decision (RFC 6621, 5), on bytes and with no DPDK. The workers and the
 * simulators run the same functions. A simulator keeps a struct dpd for each router and a struct
 * dpd_flow for each session, and does this with each IP packet:
 *
 *	dpd_set_time(&dpd, now_us);
 *	verdict = packet_parse(&packet, ip, len, len);
 *	if (verdict == VERDICT_FORWARD)
 *		verdict = forward_packet(&policy, port, &packet, rule, flow, &dpd, &outputs);
 *	if (verdict == VERDICT_FORWARD)
 *		PORTSET_FOREACH(out, outputs.ports)
 *			send(out, buffer, forward_copy(&packet, &outputs, out, buffer));
 *
 * For the ports in outputs.jitter, it sends by way of a queue like that of the workers' jitter.h.
 */

#ifndef LIB_FORWARD_FORWARD_H
#define LIB_FORWARD_FORWARD_H

#include "lib/dpd/dpd.h"
#include "lib/forward/plan.h"
#include "lib/forward/policy.h"
#include "lib/packet/rewrite.h"

/* A port's jitter ends at once when so many frames wait for it. */
#define JITTER_QUEUE_LEN 64

/* Writes every byte of `plan`, so that equal plans compare equal. */
void forward_plan(struct forward_plan *plan, const struct forward_policy *policy,
		  const struct session_key *key, const struct session_rule *rule);

/*
 * Judges a data packet by where it came from. `rule` is NULL if it has no session. Returns
 * VERDICT_FORWARD, VERDICT_NEEDS_RULE, VERDICT_HOLD or a drop.
 */
enum verdict forward_admit(const struct forward_policy *policy, unsigned int port,
			   const struct packet *packet, const struct session_rule *rule);

/* The TTL with which a packet counts as having arrived: a host port's `min_ttl` may raise it. */
static inline uint8_t
forward_ttl(const struct forward_port *in, const struct packet *packet)
{
	uint8_t ttl = packet_ttl(packet);

	return in->role == PORT_HOST && ttl < in->min_ttl ? in->min_ttl : ttl;
}

/* The outputs for a packet from `port`. Only a radio sends a packet back where it came from. */
static inline portset_t
forward_ports(const struct forward_plan *plan, unsigned int port)
{
	return plan->out & (plan->radio | ~PORT_BIT(port));
}

/*
 * The ports where multicast from the mesh waits, because neighbours relay it at the same instant.
 */
static inline portset_t
forward_jitter(const struct forward_policy *policy, const struct forward_plan *plan)
{
	return policy->data_jitter_us != 0 ? plan->radio : 0;
}

/*
 * For a packet that was admitted: drops a copy, picks the ports, lowers the TTL, and numbers what
 * comes from a host. Returns VERDICT_FORWARD or a drop.
 */
enum verdict forward_admitted(const struct forward_policy *policy, unsigned int port,
			      const struct packet *packet, const struct forward_plan *plan,
			      struct dpd_flow *flow, struct dpd *dpd,
			      struct forward_outputs *outputs);

/*
 * The whole decision, for simulators; the workers take its steps one by one. `rule` and `flow` are
 * NULL if the packet has no session. The packet is changed only if the verdict is VERDICT_FORWARD.
 * After VERDICT_NEEDS_RULE and VERDICT_HOLD, keep it and call again when the rule has changed.
 */
enum verdict forward_packet(const struct forward_policy *policy, unsigned int port,
			    const struct packet *packet, const struct session_rule *rule,
			    struct dpd_flow *flow, struct dpd *dpd,
			    struct forward_outputs *outputs);

/*
 * Gives the copy of a packet at `ip` its form for one port. There must be TAG_LEN bytes of room
 * before it. Returns by how much it has grown, and so by how much earlier it starts.
 */
int forward_shape(const struct packet *packet, const struct forward_outputs *outputs,
		  unsigned int port, uint8_t *ip);

/* For simulators: writes that copy to packet->len + TAG_LEN bytes, and returns its length. */
size_t forward_copy(const struct packet *packet, const struct forward_outputs *outputs,
		    unsigned int port, uint8_t *buffer);

#endif
