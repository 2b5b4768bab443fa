/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/forward/piggyback.h"

portset_t
piggyback_pass(const struct forward_policy *policy, unsigned int port, uint8_t *ip, size_t len)
{
	const struct forward_port *in = &policy->ports[port];
	bool from_host = in->role == PORT_HOST;
	const struct session_rule rule = {
		.mesh_out = ~(portset_t)0,
		.ingress = from_host ? (uint8_t)port : PORT_NONE,
	};
	struct forward_plan plan;
	struct session_key key;
	struct packet packet;

	if (packet_parse(&packet, ip, len, len) != VERDICT_FORWARD ||
	    packet_family(&packet) != IP_V4 ||
	    forward_admit(policy, port, &packet, &rule) != VERDICT_FORWARD)
		return 0;
	key = packet_key(&packet);
	forward_plan(&plan, policy, &key, &rule);
	/* The ID is 0, which the workers never give, so no later packet is taken for its copy. */
	ipv4_rewrite(ip, forward_ttl(in, &packet) - 1, from_host ? 0 : load16(ip + IPV4_ID));
	return plan.mesh_out;
}
