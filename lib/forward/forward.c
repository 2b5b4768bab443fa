/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/forward/forward.h"

#include "lib/forward/unicast.h"

#define LONGEST_HOP_BY_HOP 2048

static bool
group_allowed(const struct forward_port *port, const struct ip_addr *group)
{
	return !prefix_list_contains(&port->deny_groups, group) &&
	       (port->allow_groups.count == 0 || prefix_list_contains(&port->allow_groups, group));
}

static enum verdict
admit_addresses(const struct forward_port *in, const struct session_key *key)
{
	enum ip_family family = ip_addr_family(&key->group);

	if (!in->up)
		return DROP_PORT_DOWN;
	if (!ip_addr_is_routable_source(&key->source) || ip_addr_family(&key->source) != family)
		return DROP_BAD_SOURCE;
	if (!group_allowed(in, &key->group))
		return DROP_GROUP_DENIED;
	if (in->role == PORT_MESH)
		return VERDICT_FORWARD;
	if (!in->designated[family])
		return DROP_NOT_DESIGNATED;
	return prefix_list_contains(&in->sources, &key->source) ? VERDICT_FORWARD
								: DROP_SOURCE_DENIED;
}

static enum verdict
admit_by_rule(const struct forward_policy *policy, unsigned int port, const struct session_key *key,
	      const struct session_rule *rule)
{
	if (policy->ports[port].role == PORT_HOST) {
		if (rule == NULL || rule->ingress != port)
			return VERDICT_NEEDS_RULE;
		return rule->hold ? VERDICT_HOLD : VERDICT_FORWARD;
	}
	if (rule != NULL)
		return rule->ingress == PORT_NONE ? VERDICT_FORWARD : DROP_OWN_ECHO;
	return prefix_list_contains(&policy->flood, &key->group) ? VERDICT_NEEDS_RULE
								 : DROP_NO_SESSION;
}

/*
 * A unicast packet whose TTL runs out here is refused at once, without starting a session. Its TTL
 * is not raised to `min_ttl`, since traceroute relies on low ones.
 */
static enum verdict
admit_unicast(const struct forward_policy *policy, unsigned int port, const struct packet *packet,
	      const struct session_rule *rule)
{
	struct session_key key = packet_key(packet);
	enum verdict verdict = unicast_admit(policy, port, &key, rule);
	bool goes_on = verdict == VERDICT_FORWARD || verdict_must_wait(verdict);

	return goes_on && packet_ttl(packet) <= 1 ? DROP_TTL_EXPIRED : verdict;
}

enum verdict
forward_admit(const struct forward_policy *policy, unsigned int port, const struct packet *packet,
	      const struct session_rule *rule)
{
	const struct forward_port *in = &policy->ports[port];
	struct session_key key = packet_key(packet);
	enum verdict verdict;

	if (packet_is_unicast(packet))
		return admit_unicast(policy, port, packet, rule);
	verdict = admit_addresses(in, &key);
	if (verdict != VERDICT_FORWARD)
		return verdict;
	verdict = admit_by_rule(policy, port, &key, rule);
	if (verdict == DROP_OWN_ECHO || verdict == DROP_NO_SESSION || forward_ttl(in, packet) > 1)
		return verdict;
	/* Dropped before duplicate detection, so that a later copy with hops left still passes. */
	return in->role == PORT_HOST ? DROP_LOW_TTL : DROP_TTL_EXPIRED;
}

static void
plan_output(struct forward_plan *plan, const struct forward_port *out, unsigned int port,
	    const struct ip_addr *group)
{
	if (!out->up || !group_allowed(out, group)) {
		plan->dead_end = out->up ? DROP_GROUP_DENIED : DROP_PORT_DOWN;
		return;
	}
	plan->out |= PORT_BIT(port);
	if (out->role == PORT_MESH)
		plan->mesh_out |= PORT_BIT(port);
	if (out->role == PORT_MESH && out->medium == MEDIUM_RADIO)
		plan->radio |= PORT_BIT(port);
	if (out->mtu < plan->narrowest)
		plan->narrowest = out->mtu;
}

void
forward_plan(struct forward_plan *plan, const struct forward_policy *policy,
	     const struct session_key *key, const struct session_rule *rule)
{
	unsigned int port;

	memset(plan, 0, sizeof(*plan));
	plan->rule.mesh_out = rule->mesh_out;
	plan->rule.host_out = rule->host_out;
	plan->rule.ingress = rule->ingress;
	plan->rule.hold = rule->hold;
	plan->rule.piggybacked = rule->piggybacked;
	if (!ip_addr_is_multicast(&key->group)) {
		memcpy(plan->rule.next_hop, rule->next_hop, MAC_LEN);
		unicast_plan(plan, policy, key);
		return;
	}
	plan->narrowest = UINT16_MAX;
	plan->dead_end = DROP_NO_RECEIVER;
	PORTSET_FOREACH(port, rule->mesh_out | rule->host_out)
		plan_output(plan, &policy->ports[port], port, &key->group);
	for (port = 0; port < MAX_PORTS; port++)
		if (policy->ports[port].up &&
		    admit_by_rule(policy, port, key, rule) == VERDICT_FORWARD &&
		    admit_addresses(&policy->ports[port], key) == VERDICT_FORWARD)
			plan->accept |= PORT_BIT(port);
}

static portset_t
narrower_than(const struct forward_policy *policy, portset_t ports, unsigned int len)
{
	portset_t narrow = 0;
	unsigned int port;

	PORTSET_FOREACH(port, ports)
		if (policy->ports[port].mtu < len)
			narrow |= PORT_BIT(port);
	return narrow;
}

static void
fit_ipv4(const struct forward_policy *policy, const struct packet *packet,
	 struct forward_outputs *outputs)
{
	portset_t narrow = narrower_than(policy, outputs->ports, packet->len);

	if (get_be16(packet->ip + IPV4_FRAGMENT) & IPV4_DONT_FRAGMENT)
		outputs->too_big = narrow;
	else
		outputs->too_big = narrower_than(policy, narrow, IPV4_SMALLEST_MTU);
	outputs->fragment = narrow & ~outputs->too_big;
}

/*
 * Decides which ports get the SMF_DPD option. Hosts never do, and neither does a mesh port whose
 * MTU the packet fits only without it.
 */
static void
fit_ipv6(const struct forward_policy *policy, const struct packet *packet, portset_t mesh,
	 bool from_host, struct forward_outputs *outputs)
{
	unsigned int tag_len = ipv6_tag_len(packet);
	portset_t narrow = narrower_than(policy, outputs->ports, packet->len);

	outputs->too_big = narrower_than(policy, narrow, packet->len - tag_len);
	if (tag_len != 0)
		outputs->remove_tag = outputs->ports & (narrow | ~mesh);
	if (from_host && packet->tag == 0 && packet->flags == PACKET_IPV6 &&
	    packet->header_len < IPV6_HEADER_LEN + LONGEST_HOP_BY_HOP)
		outputs->add_tag = mesh & ~narrower_than(policy, mesh, packet->len + TAG_LEN);
}

static uint16_t
ingress_id(const struct packet *packet, struct dpd_flow *flow)
{
	uint16_t id = get_be16(packet->ip + IPV4_ID);

	if (packet->flags & PACKET_FRAGMENT)
		dpd_avoid_id(flow, id);
	return packet->flags == 0 ? dpd_next_id(flow) : id;
}

static void
rewrite(const struct forward_port *in, const struct packet *packet, struct dpd_flow *flow,
	bool enters_mesh, struct forward_outputs *outputs)
{
	uint8_t ttl = forward_ttl(in, packet) - 1;

	if (packet_family(packet) == IP_V4) {
		ipv4_rewrite(packet->ip, ttl,
			     enters_mesh ? htobe16(ingress_id(packet, flow))
					 : load16(packet->ip + IPV4_ID));
		return;
	}
	packet->ip[IPV6_HOP_LIMIT] = ttl;
	if (outputs->add_tag != 0)
		outputs->number = dpd_next_tag(flow);
}

enum verdict
forward_admitted(const struct forward_policy *policy, unsigned int port,
		 const struct packet *packet, const struct forward_plan *plan,
		 struct dpd_flow *flow, struct dpd *dpd, struct forward_outputs *outputs)
{
	const struct forward_port *in = &policy->ports[port];
	bool from_host = in->role == PORT_HOST;
	enum dpd_result seen = DPD_NEW;
	portset_t mesh;

	if (packet_is_unicast(packet))
		return unicast_forward(packet, plan, outputs);
	*outputs = (struct forward_outputs){.ports = forward_ports(plan, port)};
	mesh = outputs->ports & plan->mesh_out;
	if (!from_host)
		seen = dpd_check(dpd, flow, packet, packet_session_hash(&dpd->seed, packet));
	if (seen == DPD_COPY || (seen == DPD_BETTER_COPY && mesh == 0))
		return DROP_DUPLICATE;
	if (seen == DPD_BETTER_COPY)
		outputs->ports = mesh;
	if (outputs->ports == 0)
		return plan->dead_end;

	if (packet_family(packet) == IP_V4)
		fit_ipv4(policy, packet, outputs);
	else
		fit_ipv6(policy, packet, mesh, from_host, outputs);
	outputs->ports &= ~outputs->too_big;
	if (outputs->ports == 0)
		return DROP_TOO_BIG;
	if (!from_host)
		outputs->jitter = outputs->ports & forward_jitter(policy, plan);
	rewrite(in, packet, flow, from_host && mesh != 0, outputs);
	return VERDICT_FORWARD;
}

enum verdict
forward_packet(const struct forward_policy *policy, unsigned int port, const struct packet *packet,
	       const struct session_rule *rule, struct dpd_flow *flow, struct dpd *dpd,
	       struct forward_outputs *outputs)
{
	enum verdict verdict = forward_admit(policy, port, packet, rule);
	struct session_key key = packet_key(packet);
	struct forward_plan plan;

	if (verdict != VERDICT_FORWARD)
		return verdict;
	forward_plan(&plan, policy, &key, rule);
	verdict = forward_admitted(policy, port, packet, &plan, flow, dpd, outputs);
	/* `next_hop` must not point into the plan, which is on our stack. */
	if (outputs->next_hop != NULL)
		outputs->next_hop = rule->next_hop;
	return verdict;
}

int
forward_shape(const struct packet *packet, const struct forward_outputs *outputs, unsigned int port,
	      uint8_t *ip)
{
	unsigned int tag_len;

	if (outputs->add_tag & PORT_BIT(port)) {
		ipv6_add_tag(ip, outputs->number);
		return TAG_LEN;
	}
	if (!(outputs->remove_tag & PORT_BIT(port)))
		return 0;
	tag_len = ipv6_tag_len(packet);
	ipv6_remove_tag(ip, tag_len);
	return -(int)tag_len;
}

size_t
forward_copy(const struct packet *packet, const struct forward_outputs *outputs, unsigned int port,
	     uint8_t *buffer)
{
	uint8_t *ip = memcpy(buffer + TAG_LEN, packet->ip, packet->len);
	int growth = forward_shape(packet, outputs, port, ip);
	int len = packet->len + growth;

	memmove(buffer, ip - growth, (size_t)len);
	return (size_t)len;
}
