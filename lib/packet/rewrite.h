/* SPDX-License-Identifier: BSD-3-Clause */

/* The changes that forwarding makes to a packet, all in place. */

#ifndef LIB_PACKET_REWRITE_H
#define LIB_PACKET_REWRITE_H

#include "lib/packet/packet.h"

/* Sets the TTL and the ID, given in network byte order, and updates the checksum (RFC 1624). */
static inline void
ipv4_rewrite(uint8_t *ip, uint8_t ttl, uint16_t id)
{
	const uint32_t ttl_unit = htobe16(0x0100);
	uint32_t sum = 4U * UINT16_MAX - load16(ip + IPV4_CHECKSUM) - load16(ip + IPV4_ID) + id -
		       ip[IPV4_TTL] * ttl_unit + ttl * ttl_unit;

	/* Adding its own halves, swapped, leaves the folded sum in the upper half. */
	sum += sum << 16 | sum >> 16;
	store16(ip + IPV4_ID, id);
	ip[IPV4_TTL] = ttl;
	store16(ip + IPV4_CHECKSUM, (uint16_t) ~(sum >> 16));
}

/*
 * Adds the SMF_DPD option to an IPv6 packet that has none. The packet then starts TAG_LEN bytes
 * earlier, where there must be room.
 */
static inline void
ipv6_add_tag(uint8_t *ip, uint32_t number)
{
	uint16_t len = get_be16(ip + IPV6_LENGTH);
	uint8_t next = ip[IPV6_NEXT];
	uint8_t *start = ip - TAG_LEN;
	uint8_t *header = start + IPV6_HEADER_LEN;
	uint8_t fixed[IPV6_HEADER_LEN];

	memcpy(fixed, ip, sizeof(fixed));
	memcpy(start, fixed, sizeof(fixed));
	put_be16(start + IPV6_LENGTH, len + TAG_LEN);
	start[IPV6_NEXT] = IPPROTO_HOPOPTS;
	put_be32(header, (uint32_t)next << 24 | TAG_OPTION_START);
	put_be32(header + 4, number & TAG_NUMBER_MASK);
	if (next == IPPROTO_HOPOPTS) {
		/* Join the sender's header, whose first two bytes become padding. */
		header[0] = header[TAG_LEN];
		header[1] = header[TAG_LEN + 1] + 1;
		header[TAG_LEN] = IPV6_PADN;
		header[TAG_LEN + 1] = 0;
	}
}

/*
 * How many bytes ipv6_remove_tag() takes out. That is none for another implementation's option in
 * the midst of others, which hosts skip, and for one that IPsec may cover.
 */
unsigned int ipv6_tag_len(const struct packet *packet);

/* `len` is from ipv6_tag_len() and not 0. The packet then starts that much later. */
void ipv6_remove_tag(uint8_t *ip, unsigned int len);

/* Whether a UDP checksum holds just the pseudo-header's sum, as a sender leaves it to offload. */
bool packet_checksum_unfinished(const struct packet *packet);

#endif
