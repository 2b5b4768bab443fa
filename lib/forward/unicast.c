/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/forward/unicast.h"

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/packet/rewrite.h"

#define NOT_ICMP (-1)

static int
icmp_type(const struct packet *packet)
{
	bool v4 = packet_family(packet) == IP_V4;
	unsigned int at = v4 ? packet->header_len : packet->transport;

	if (packet->protocol != (v4 ? IPPROTO_ICMP : IPPROTO_ICMPV6) || at >= packet->readable)
		return NOT_ICMP;
	return packet->ip[at];
}

static bool
is_discovery(const struct packet *packet)
{
	int type = icmp_type(packet);

	return packet_family(packet) == IP_V6 &&
	       (type == ND_NEIGHBOR_SOLICIT || type == ND_NEIGHBOR_ADVERT);
}

static bool
is_error(const struct packet *packet)
{
	int type = icmp_type(packet);

	if (packet_family(packet) == IP_V6)
		return type != NOT_ICMP && (type < ICMP6_ECHO_REQUEST || type == ND_REDIRECT);
	return type == ICMP_DEST_UNREACH || type == ICMP_SOURCE_QUENCH || type == ICMP_REDIRECT ||
	       type == ICMP_TIME_EXCEEDED || type == ICMP_PARAMETERPROB;
}

enum verdict
unicast_classify(const struct forward_policy *policy, unsigned int port,
		 const uint8_t dst_mac[MAC_LEN], const struct packet *packet)
{
	const struct forward_port *in = &policy->ports[port];
	struct ip_addr destination = packet_key(packet).group;

	if (is_discovery(packet))
		return VERDICT_CONTROL;
	if (!packet_is_unicast(packet))
		return DROP_LINK_LOCAL;
	if (memcmp(dst_mac, in->mac, MAC_LEN) != 0)
		return dst_mac[0] & 1 ? DROP_NOT_MULTICAST : DROP_OTHER_MAC;
	if (in->kernel == KERNEL_BESIDE &&
	    prefix_list_contains(&policy->kernel_addresses, &destination))
		return DROP_FOR_KERNEL;
	if (prefix_list_contains(&policy->own_addresses, &destination))
		return icmp_type(packet) != NOT_ICMP ? VERDICT_CONTROL : DROP_NOT_MULTICAST;
	if (!ip_addr_is_routable_source(&destination))
		return DROP_NOT_MULTICAST;
	if (prefix_list_contains(&policy->unicast, &destination))
		return VERDICT_FORWARD;
	return in->kernel == KERNEL_BESIDE ? DROP_FOR_KERNEL : DROP_NO_ROUTE;
}

/* Unlike multicast, this ignores which router serves the LAN: the host chose us by MAC address. */
enum verdict
unicast_admit(const struct forward_policy *policy, unsigned int port, const struct session_key *key,
	      const struct session_rule *rule)
{
	const struct forward_port *in = &policy->ports[port];

	if (!in->up)
		return DROP_PORT_DOWN;
	if (!ip_addr_is_routable_source(&key->source) ||
	    ip_addr_family(&key->source) != ip_addr_family(&key->group))
		return DROP_BAD_SOURCE;
	if (in->role == PORT_MESH && rule == NULL)
		return DROP_NO_ROUTE;
	if (in->role == PORT_MESH)
		return rule->ingress == PORT_NONE ? VERDICT_FORWARD : DROP_OWN_ECHO;
	if (!prefix_list_contains(&in->sources, &key->source))
		return DROP_SOURCE_DENIED;
	if (rule == NULL || rule->ingress != port)
		return VERDICT_NEEDS_RULE;
	return rule->hold ? VERDICT_HOLD : VERDICT_FORWARD;
}

void
unicast_plan(struct forward_plan *plan, const struct forward_policy *policy,
	     const struct session_key *key)
{
	unsigned int port;

	PORTSET_FOREACH(port, plan->rule.mesh_out | plan->rule.host_out) {
		if (policy->ports[port].up) {
			plan->out = PORT_BIT(port);
			plan->narrowest = policy->ports[port].mtu;
		}
	}
	for (port = 0; port < MAX_PORTS; port++) {
		if (unicast_admit(policy, port, key, &plan->rule) == VERDICT_FORWARD)
			plan->accept |= PORT_BIT(port);
	}
}

enum verdict
unicast_forward(const struct packet *packet, const struct forward_plan *plan,
		struct forward_outputs *outputs)
{
	bool v4 = packet_family(packet) == IP_V4;
	uint8_t *ip = packet->ip;

	*outputs = (struct forward_outputs){.ports = plan->out, .next_hop = plan->rule.next_hop};
	if (plan->out == 0)
		return DROP_NO_ROUTE;
	if (packet->len > plan->narrowest) {
		if (!v4 || (get_be16(ip + IPV4_FRAGMENT) & IPV4_DONT_FRAGMENT) ||
		    plan->narrowest < IPV4_SMALLEST_MTU)
			return DROP_TOO_BIG;
		outputs->fragment = plan->out;
	}
	if (v4)
		ipv4_rewrite(ip, ip[IPV4_TTL] - 1, load16(ip + IPV4_ID));
	else
		ip[IPV6_HOP_LIMIT]--;
	return VERDICT_FORWARD;
}

static bool
is_later_fragment(const struct packet *packet)
{
	return packet_family(packet) == IP_V4 &&
	       (get_be16(packet->ip + IPV4_FRAGMENT) & IPV4_OFFSET_MASK) != 0;
}

bool
unicast_owes_error(const struct packet *packet, enum verdict verdict)
{
	struct ip_addr source = packet_key(packet).source;

	return (verdict == DROP_TTL_EXPIRED || verdict == DROP_TOO_BIG ||
		verdict == DROP_NO_ROUTE) &&
	       ip_addr_is_routable_source(&source) &&
	       ip_addr_family(&source) == packet_family(packet) && !is_later_fragment(packet) &&
	       !is_error(packet);
}

bool
unicast_error_subject(const struct packet *packet, struct session_key *key)
{
	enum ip_family family = packet_family(packet);
	unsigned int quote = packet->transport + ICMP_MINLEN;
	struct ip_addr destination = packet_key(packet).group;

	if (packet->transport == 0 || !is_error(packet) ||
	    quote + (family == IP_V4 ? IPV4_HEADER_LEN : IPV6_HEADER_LEN) > packet->readable)
		return false;
	*key = session_key_from_wire(family,
				     packet->ip + quote + (family == IP_V4 ? IPV4_SRC : IPV6_SRC));
	return ip_addr_equal(&key->source, &destination);
}
