/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/rewrite.h"

#include "lib/packet/checksum.h"

#define FIRST_OPTION (IPV6_HEADER_LEN + 2)

static bool
only_padding(const uint8_t *ip, unsigned int at, unsigned int end)
{
	while (at < end && ip[at] <= IPV6_PADN)
		at += ip[at] == IPV6_PAD1 ? 1 : 2U + ip[at + 1];
	return at == end;
}

unsigned int
ipv6_tag_len(const struct packet *packet)
{
	const uint8_t *ip = packet->ip;

	if (packet->tag == 0 || (packet->flags & (PACKET_IPSEC | PACKET_FRAGMENT)))
		return 0;
	if (get_be16(ip + FIRST_OPTION) == TAG_OPTION_START &&
	    (packet->header_len == IPV6_HEADER_LEN + TAG_LEN ||
	     get_be16(ip + IPV6_HEADER_LEN + TAG_LEN) == IPV6_PADN << 8))
		return TAG_LEN;
	if (only_padding(ip, FIRST_OPTION, packet->tag) &&
	    only_padding(ip, packet->tag + 2U + ip[packet->tag + 1], packet->header_len))
		return packet->header_len - IPV6_HEADER_LEN;
	return 0;
}

void
ipv6_remove_tag(uint8_t *ip, unsigned int len)
{
	uint8_t *header = ip + IPV6_HEADER_LEN;

	if ((header[1] + 1U) * 8 == len) {
		ip[IPV6_NEXT] = header[0];
	} else {
		header[TAG_LEN] = header[0];
		header[TAG_LEN + 1] = header[1] - 1;
	}
	put_be16(ip + IPV6_LENGTH, (uint16_t)(get_be16(ip + IPV6_LENGTH) - len));
	memmove(ip + len, ip, IPV6_HEADER_LEN);
}

bool
packet_checksum_unfinished(const struct packet *packet)
{
	struct session_key key;

	if (packet->protocol != IPPROTO_UDP || packet->transport == 0 ||
	    packet->transport + UDP_HEADER_LEN > packet->readable)
		return false;
	key = packet_key(packet);
	return get_be16(packet->ip + packet->transport + UDP_CHECKSUM) ==
	       checksum_pseudo(&key.source, &key.group, IPPROTO_UDP,
			       packet->len - packet->transport);
}
