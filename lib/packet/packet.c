/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/packet.h"

#include <netinet/icmp6.h>

#include "lib/packet/checksum.h"

#define MANET_PORT 269 /* RFC 5498 */
#define MLD_V2_REPORT 143
#define ROUTER_DISCOVERY_FIRST 151 /* RFC 4286 */
#define ROUTER_DISCOVERY_LAST 153
#define EXTENSION_UNIT 8

static bool
is_membership(uint8_t type)
{
	return (type >= MLD_LISTENER_QUERY && type <= MLD_LISTENER_REDUCTION) ||
	       type == MLD_V2_REPORT ||
	       (type >= ROUTER_DISCOVERY_FIRST && type <= ROUTER_DISCOVERY_LAST);
}

static bool
is_control(const struct packet *packet, bool routable)
{
	const uint8_t *transport = packet->ip + packet->transport;
	size_t len = packet->transport == 0 ? 0 : packet->readable - packet->transport;

	if (packet->protocol == IPPROTO_UDP)
		return !routable && len >= UDP_HEADER_LEN &&
		       get_be16(transport + UDP_DST_PORT) == MANET_PORT;
	if (packet_family(packet) == IP_V4)
		return packet->protocol == IPPROTO_IGMP;
	return packet->protocol == IPPROTO_ICMPV6 && len > 0 && is_membership(transport[0]);
}

static enum verdict
classify(const struct packet *packet)
{
	struct session_key key = packet_key(packet);
	bool routable = ip_addr_is_routable_group(&key.group);

	if (ip_addr_family(&key.group) != packet_family(packet))
		return DROP_MALFORMED;
	if (is_control(packet, routable))
		return VERDICT_CONTROL;
	if (!ip_addr_is_multicast(&key.group))
		return DROP_NOT_MULTICAST;
	return routable ? VERDICT_FORWARD : DROP_LINK_LOCAL;
}

static enum verdict
parse_ipv4(struct packet *packet)
{
	const uint8_t *ip = packet->ip;

	packet->header_len = (ip[0] & 0x0f) * 4;
	if (packet->header_len < IPV4_HEADER_LEN || packet->header_len > packet->readable)
		return DROP_MALFORMED;
	if (checksum_finish(checksum_add(0, ip, packet->header_len)) != 0)
		return DROP_BAD_CHECKSUM;
	packet->protocol = ip[IPV4_PROTOCOL];
	if (packet->protocol == IPPROTO_AH)
		packet->flags |= PACKET_IPSEC;
	if (get_be16(ip + IPV4_FRAGMENT) & (IPV4_MORE | IPV4_OFFSET_MASK))
		packet->flags |= PACKET_FRAGMENT;
	else
		packet->transport = packet->header_len;
	return classify(packet);
}

/* Returns false if an option runs past the end of the hop-by-hop header. */
static bool
find_tag(struct packet *packet)
{
	const uint8_t *ip = packet->ip;
	unsigned int at = IPV6_HEADER_LEN + 2;

	while (at < packet->header_len) {
		if (ip[at] == IPV6_PAD1) {
			at++;
			continue;
		}
		if (at + 2 > packet->header_len)
			return false;
		if (ip[at] == TAG_OPTION && ip[at + 1] > 0 && packet->tag == 0)
			packet->tag = (uint16_t)at;
		at += 2U + ip[at + 1];
	}
	return at == packet->header_len;
}

static bool
is_extension(uint8_t protocol)
{
	return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_DSTOPTS ||
	       protocol == IPPROTO_ROUTING || protocol == IPPROTO_FRAGMENT;
}

static enum verdict
parse_ipv6(struct packet *packet)
{
	const uint8_t *ip = packet->ip;
	unsigned int at = IPV6_HEADER_LEN;

	packet->flags = PACKET_IPV6;
	packet->header_len = IPV6_HEADER_LEN;
	packet->protocol = ip[IPV6_NEXT];
	while (is_extension(packet->protocol)) {
		unsigned int end;

		if (at + EXTENSION_UNIT > packet->readable)
			return DROP_MALFORMED;
		if (packet->protocol == IPPROTO_FRAGMENT) {
			packet->flags |= PACKET_FRAGMENT;
			return classify(packet);
		}
		end = at + (ip[at + 1] + 1U) * EXTENSION_UNIT;
		if (end > packet->readable)
			return DROP_MALFORMED;
		if (packet->protocol == IPPROTO_HOPOPTS) {
			packet->header_len = (uint16_t)end;
			if (at != IPV6_HEADER_LEN || !find_tag(packet))
				return DROP_MALFORMED;
		}
		packet->protocol = ip[at];
		at = end;
	}
	if (packet->protocol == IPPROTO_AH || packet->protocol == IPPROTO_ESP)
		packet->flags |= PACKET_IPSEC;
	packet->transport = (uint16_t)at;
	return classify(packet);
}

enum verdict
packet_parse(struct packet *packet, uint8_t *ip, size_t readable, size_t len)
{
	unsigned int version = readable < IPV4_HEADER_LEN ? 0 : ip[0] >> 4;
	size_t total;

	if (version == 4)
		total = get_be16(ip + IPV4_LENGTH);
	else if (version == 6 && readable >= IPV6_HEADER_LEN)
		total = IPV6_HEADER_LEN + (size_t)get_be16(ip + IPV6_LENGTH);
	else
		return DROP_MALFORMED;
	if (total > len || total > UINT16_MAX)
		return DROP_MALFORMED;
	*packet = (struct packet){
		.ip = ip,
		.len = (uint16_t)total,
		.readable = (uint16_t)(readable < total ? readable : total),
	};
	return version == 4 ? parse_ipv4(packet) : parse_ipv6(packet);
}
