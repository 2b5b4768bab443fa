/* SPDX-License-Identifier: BSD-3-Clause */

/* Echo replies and errors (RFC 792, RFC 4443). Both go to the MAC address that caused them. */

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <sys/param.h>

#include "control/adjacency/icmp.h"
#include "lib/packet/bytes.h"
#include "lib/packet/packet.h"

#define ICMP_TTL 64
#define ICMP_MTU_FIELD 6
#define LONGEST_IPV4_ERROR 576 /* RFC 1812, 4.3.2.3 */

struct error_kind {
	enum adjacency_counter counter;
	uint8_t type[IP_FAMILIES];
	uint8_t code[IP_FAMILIES];
};

static void
transmit(const struct adjacency *adjacency, const struct peer *to, struct datagram datagram)
{
	const struct control_env *env = &adjacency->control->env;

	datagram.protocol = ip_addr_family(&datagram.dst) == IP_V4 ? IPPROTO_ICMP : IPPROTO_ICMPV6;
	datagram.ttl = ICMP_TTL;
	env->send(env->context, to->port, to->mac, &datagram);
}

bool
icmp_receive(struct adjacency *adjacency, const struct peer *from, const struct datagram *datagram)
{
	bool v4 = datagram->protocol == IPPROTO_ICMP;
	uint8_t message[UINT16_MAX];
	const struct datagram reply = {
		.src = datagram->dst,
		.dst = datagram->src,
		.payload = message,
		.len = datagram->len,
	};

	if (datagram->len < ICMP_MINLEN ||
	    !(ip_addr_is_routable_source(&datagram->src) || ip_addr_is_link_local(&datagram->src)))
		return false;
	if (datagram->payload[0] != (v4 ? ICMP_ECHO : ICMP6_ECHO_REQUEST))
		return true;
	memcpy(message, datagram->payload, datagram->len);
	message[0] = v4 ? ICMP_ECHOREPLY : ICMP6_ECHO_REPLY;
	adjacency->counters[ADJACENCY_ECHOES]++;
	transmit(adjacency, from, reply);
	return true;
}

static const struct ip_addr *
first_routable(const struct prefix_list *list, enum ip_family family)
{
	for (unsigned int i = 0; i < list->count; i++) {
		const struct ip_addr *addr = &list->items[i].addr;

		if (ip_addr_family(addr) == family && ip_addr_is_routable_source(addr))
			return addr;
	}
	return NULL;
}

/*
 * The source address for an ICMP error. The kernel behind a tap drops packets that come from one of
 * its own addresses, so there we use a dummy or link-local one.
 */
static struct ip_addr
error_source(const struct adjacency *adjacency, unsigned int port, enum ip_family family)
{
	static const uint8_t dummy[] = {192, 0, 0, 8}; /* RFC 7600, 4.8 */
	const struct forward_policy *policy = adjacency->policy;
	const struct ip_addr *addr = first_routable(&policy->ports[port].addresses, family);

	if (addr == NULL)
		addr = first_routable(&policy->own_addresses, family);
	if (addr != NULL && policy->ports[port].kernel != KERNEL_BEYOND)
		return *addr;
	return family == IP_V4 ? ip_addr_from_wire(IP_V4, dummy)
			       : adjacency->control->ports[port].addr[IP_V6];
}

static struct error_kind
kind_of(const struct adjacency *adjacency, enum verdict verdict, const struct ip_addr *destination)
{
	if (verdict == DROP_TTL_EXPIRED)
		return (struct error_kind){ADJACENCY_TIME_EXCEEDED,
					   {ICMP_TIME_EXCEEDED, ICMP6_TIME_EXCEEDED},
					   {ICMP_EXC_TTL, ICMP6_TIME_EXCEED_TRANSIT}};
	if (verdict == DROP_TOO_BIG)
		return (struct error_kind){ADJACENCY_TOO_BIG,
					   {ICMP_DEST_UNREACH, ICMP6_PACKET_TOO_BIG},
					   {ICMP_FRAG_NEEDED, 0}};
	if (prefix_list_contains(&adjacency->policy->unicast, destination))
		return (struct error_kind){ADJACENCY_UNREACHABLE,
					   {ICMP_DEST_UNREACH, ICMP6_DST_UNREACH},
					   {ICMP_HOST_UNREACH, ICMP6_DST_UNREACH_ADDR}};
	return (struct error_kind){ADJACENCY_UNREACHABLE,
				   {ICMP_DEST_UNREACH, ICMP6_DST_UNREACH},
				   {ICMP_NET_UNREACH, ICMP6_DST_UNREACH_NOROUTE}};
}

bool
icmp_send_error(struct adjacency *adjacency, const struct peer *from, const uint8_t *packet,
		size_t len, struct unicast_cause cause)
{
	enum ip_family family = len > 0 && packet[0] >> 4 == 4 ? IP_V4 : IP_V6;
	size_t header_len = family == IP_V4 ? IPV4_HEADER_LEN : IPV6_HEADER_LEN;
	size_t longest = MIN(family == IP_V4 ? LONGEST_IPV4_ERROR : IPV6_SMALLEST_MTU,
			     adjacency->policy->ports[from->port].mtu);
	uint8_t message[IPV6_SMALLEST_MTU] = {0};
	struct datagram error = {.payload = message};
	struct error_kind kind;
	struct session_key key;

	if (len < header_len || longest < header_len + ICMP_MINLEN)
		return false;
	key = session_key_from_wire(family, packet + (family == IP_V4 ? IPV4_SRC : IPV6_SRC));
	kind = kind_of(adjacency, cause.verdict, &key.group);
	error.src = error_source(adjacency, from->port, family);
	error.dst = key.source;
	error.len = MIN(ICMP_MINLEN + len, longest - header_len);
	message[0] = kind.type[family];
	message[1] = kind.code[family];
	if (cause.verdict == DROP_TOO_BIG)
		put_be16(message + ICMP_MTU_FIELD, cause.mtu);
	memcpy(message + ICMP_MINLEN, packet, error.len - ICMP_MINLEN);
	adjacency->counters[kind.counter]++;
	transmit(adjacency, from, error);
	return true;
}
