/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Classifies an IP packet and finds its parts. Pure functions. What nearly every packet needs is
 * inline; options and extension headers are not.
 */

#ifndef LIB_PACKET_PACKET_H
#define LIB_PACKET_PACKET_H

#include <netinet/in.h>
#include <stdbool.h>

#include "lib/packet/layout.h"
#include "lib/packet/session_key.h"
#include "lib/packet/verdict.h"

enum packet_flag {
	PACKET_IPV6 = 1 << 0,
	PACKET_FRAGMENT = 1 << 1,
	/* AH, whose check covers the IPv4 ID; in IPv6 also ESP (RFC 6621, 6.1.2). */
	PACKET_IPSEC = 1 << 2,
};

struct packet {
	uint8_t *ip;
	uint16_t len;	     /* without the link's padding */
	uint16_t readable;   /* how much of that lies at `ip`; the rest is in other buffers */
	uint16_t header_len; /* with the IPv4 options or the hop-by-hop header */
	uint16_t transport;  /* where `protocol` starts; 0 in a fragment */
	uint16_t tag;	     /* where the SMF_DPD option starts; 0 without one */
	uint8_t protocol;
	uint8_t flags;
};

/*
 * Reads a packet of `len` bytes, padding included, whose first `readable` lie at `ip`. Returns
 * VERDICT_FORWARD for multicast data, VERDICT_CONTROL for IGMP, MLD and ODMRP, or a drop.
 */
enum verdict packet_parse(struct packet *packet, uint8_t *ip, size_t readable, size_t len);

/* For an IPv4 header with no options. */
static inline bool
ipv4_plain_checksum_ok(const uint8_t *ip)
{
	uint64_t sum;
	uint64_t carry = __builtin_add_overflow(load64(ip), load64(ip + 8), &sum);

	carry = __builtin_add_overflow(sum, load32(ip + 16) + carry, &sum);
	return (sum + carry) % UINT16_MAX == 0;
}

/*
 * These two recognise the usual data packet, whole and in one buffer, far quicker than
 * packet_parse() does. They may read the first 44 bytes at `ip`, however few are `readable`.
 */
static inline bool
ipv4_is_plain(const uint8_t *ip, long readable)
{
	uint16_t len = get_be16(ip + IPV4_LENGTH);
	uint8_t protocol = ip[IPV4_PROTOCOL];

	return ip[0] == IPV4_PLAIN && len >= IPV4_HEADER_LEN && len <= readable &&
	       protocol != IPPROTO_IGMP && protocol != IPPROTO_AH &&
	       (load16(ip + IPV4_FRAGMENT) & htobe16(IPV4_MORE | IPV4_OFFSET_MASK)) == 0 &&
	       get_be32(ip + IPV4_DST) - IPV4_FIRST_ROUTABLE < IPV4_ROUTABLE_GROUPS &&
	       ipv4_plain_checksum_ok(ip);
}

/* UDP, which follows the fixed header, or if `tagged` a hop-by-hop header with just our option. */
static inline bool
ipv6_is_plain(const uint8_t *ip, long readable, bool tagged)
{
	uint16_t len = get_be16(ip + IPV6_LENGTH);

	return ip[0] >> 4 == 6 && IPV6_HEADER_LEN + len <= readable && ip[IPV6_DST] == 0xff &&
	       (ip[IPV6_DST + 1] & 0x0f) > IPV6_LINK_SCOPE &&
	       (tagged ? ip[IPV6_NEXT] == IPPROTO_HOPOPTS && len >= TAG_LEN &&
				 get_be32(ip + IPV6_HEADER_LEN) ==
					 (IPPROTO_UDP << 24 | TAG_OPTION_START)
		       : ip[IPV6_NEXT] == IPPROTO_UDP);
}

/* For a packet that those two accept, these give what packet_parse() would. */
static inline struct packet
packet_plain_ipv4(uint8_t *ip)
{
	uint16_t len = get_be16(ip + IPV4_LENGTH);

	return (struct packet){ip, len, len, IPV4_HEADER_LEN, IPV4_HEADER_LEN, 0, ip[IPV4_PROTOCOL],
			       0};
}

static inline struct packet
packet_plain_ipv6(uint8_t *ip, bool tagged)
{
	uint16_t len = IPV6_HEADER_LEN + get_be16(ip + IPV6_LENGTH);
	uint16_t header_len = IPV6_HEADER_LEN + (tagged ? TAG_LEN : 0);
	uint16_t tag = tagged ? IPV6_HEADER_LEN + 2 : 0;

	return (struct packet){ip, len, len, header_len, header_len, tag, IPPROTO_UDP, PACKET_IPV6};
}

static inline enum ip_family
packet_family(const struct packet *packet)
{
	return packet->flags & PACKET_IPV6 ? IP_V6 : IP_V4;
}

/* The source and then the destination, as on the wire. */
static inline const uint8_t *
packet_addresses(const struct packet *packet)
{
	return packet->ip + (packet->flags & PACKET_IPV6 ? IPV6_SRC : IPV4_SRC);
}

static inline struct session_key
packet_key(const struct packet *packet)
{
	return session_key_from_wire(packet_family(packet), packet_addresses(packet));
}

static inline uint8_t
packet_ttl(const struct packet *packet)
{
	return packet->ip[packet->flags & PACKET_IPV6 ? IPV6_HOP_LIMIT : IPV4_TTL];
}

#endif
