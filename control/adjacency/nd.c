/* SPDX-License-Identifier: BSD-3-Clause */

/* Neighbour solicitations and advertisements (RFC 4861, 7). */

#include <netinet/icmp6.h>

#include "control/adjacency/cache.h"
#include "control/adjacency/nd.h"

#define ND_HOP_LIMIT 255
#define ND_FLAGS 4
#define ND_TARGET 8
#define ND_OPTIONS 24
#define OPTION_UNIT 8
#define OPTION_VALUE 2
#define FLAG_ROUTER 0x80
#define FLAG_SOLICITED 0x40
#define FLAG_OVERRIDE 0x20
#define SOLICITED_PREFIX_LEN 13

static const struct ip_addr all_nodes = {{0xff, 0x02, [15] = 1}};

/* Each message carries our MAC address, in the option that its type takes. */
static void
transmit(const struct adjacency *adjacency, const struct peer *to, struct datagram datagram,
	 uint8_t type, uint8_t flags, const struct ip_addr *target)
{
	const struct control_env *env = &adjacency->control->env;
	uint8_t message[ND_OPTIONS + OPTION_UNIT] = {
		type,
		[ND_FLAGS] = flags,
		[ND_OPTIONS] = type == ND_NEIGHBOR_SOLICIT ? ND_OPT_SOURCE_LINKADDR
							   : ND_OPT_TARGET_LINKADDR,
		1,
	};

	memcpy(message + ND_TARGET, target->bytes, sizeof(target->bytes));
	memcpy(message + ND_OPTIONS + OPTION_VALUE, adjacency->policy->ports[to->port].mac,
	       MAC_LEN);
	datagram.protocol = IPPROTO_ICMPV6;
	datagram.ttl = ND_HOP_LIMIT;
	datagram.payload = message;
	datagram.len = sizeof(message);
	env->send(env->context, to->port, to->mac, &datagram);
}

static struct ip_addr
solicited_node(const struct ip_addr *target)
{
	static const uint8_t prefix[SOLICITED_PREFIX_LEN] = {0xff, 0x02, [11] = 1, 0xff};
	struct ip_addr group = *target;

	memcpy(group.bytes, prefix, sizeof(prefix));
	return group;
}

void
nd_probe(struct adjacency *adjacency, unsigned int port, const struct ip_addr *target)
{
	const struct datagram datagram = {
		.src = adjacency->control->ports[port].addr[IP_V6],
		.dst = solicited_node(target),
	};

	/* A solicitation from :: would claim the target as our address (RFC 4862, 5.4.3). */
	if (!ip_addr_is_unspecified(&datagram.src))
		transmit(adjacency, &(struct peer){port, NULL}, datagram, ND_NEIGHBOR_SOLICIT, 0,
			 target);
}

/* Leaves `*mac` alone if there is no such option. Returns false if the options are broken. */
static bool
find_mac(const struct datagram *datagram, uint8_t option, const uint8_t **mac)
{
	size_t len;

	for (size_t at = ND_OPTIONS; at < datagram->len; at += len) {
		const uint8_t *start = datagram->payload + at;

		len = datagram->len - at < OPTION_UNIT ? 0 : (size_t)start[1] * OPTION_UNIT;
		if (len == 0 || len > datagram->len - at)
			return false;
		if (start[0] == option)
			*mac = start + OPTION_VALUE;
	}
	return mac_is_individual(*mac);
}

static bool
receive_solicitation(struct adjacency *adjacency, const struct peer *from,
		     const struct datagram *datagram, const struct ip_addr *target)
{
	/* A node that checks whether the address is free has none of its own to be answered at. */
	bool is_check = ip_addr_is_unspecified(&datagram->src);
	const struct ip_addr group = solicited_node(target);
	const struct datagram answer = {.src = *target,
					.dst = is_check ? all_nodes : datagram->src};
	struct peer to = *from;

	if (!find_mac(datagram, ND_OPT_SOURCE_LINKADDR, &to.mac) ||
	    (is_check && (to.mac != from->mac || !ip_addr_equal(&datagram->dst, &group))))
		return false;
	if (!adjacency_answers_for(adjacency, from->port, target))
		return true;
	if (is_check)
		to.mac = NULL;
	adjacency->counters[ADJACENCY_ANSWERS]++;
	transmit(adjacency, &to, answer, ND_NEIGHBOR_ADVERT,
		 FLAG_ROUTER | FLAG_OVERRIDE | (is_check ? 0 : FLAG_SOLICITED), target);
	return true;
}

static bool
receive_advertisement(struct adjacency *adjacency, const struct peer *from,
		      const struct datagram *datagram, const struct ip_addr *target)
{
	const struct host_view *known = adjacency_find(adjacency, target);
	uint8_t flags = datagram->payload[ND_FLAGS];
	const uint8_t *mac = from->mac;

	if (!find_mac(datagram, ND_OPT_TARGET_LINKADDR, &mac) ||
	    ((flags & FLAG_SOLICITED) && ip_addr_is_multicast(&datagram->dst)))
		return false;
	if (known == NULL || (flags & FLAG_OVERRIDE) || memcmp(known->mac, mac, MAC_LEN) == 0)
		cache_confirm(adjacency, from->port, target, mac);
	return true;
}

bool
nd_receive(struct adjacency *adjacency, const struct peer *from, const struct datagram *datagram)
{
	struct ip_addr target;

	if (datagram->ttl != ND_HOP_LIMIT || datagram->len < ND_OPTIONS ||
	    datagram->payload[1] != 0 || ip_addr_is_multicast(&datagram->src))
		return false;
	target = ip_addr_from_wire(IP_V6, datagram->payload + ND_TARGET);
	if (ip_addr_family(&target) != IP_V6 || ip_addr_is_multicast(&target))
		return false;
	if (datagram->payload[0] == ND_NEIGHBOR_SOLICIT)
		return receive_solicitation(adjacency, from, datagram, &target);
	return receive_advertisement(adjacency, from, datagram, &target);
}
