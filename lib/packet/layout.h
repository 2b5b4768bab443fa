/* SPDX-License-Identifier: BSD-3-Clause */

/* Where the fields of the headers lie. */

#ifndef LIB_PACKET_LAYOUT_H
#define LIB_PACKET_LAYOUT_H

#include "lib/packet/bytes.h"

#define ETHER_SRC 6
#define ETHER_TYPE 12
#define ETHER_HEADER_LEN 14
#define ETHER_TYPE_IPV4 0x0800
#define ETHER_TYPE_ARP 0x0806
#define ETHER_TYPE_IPV6 0x86dd
#define ETHER_TYPE_VLAN 0x8100
#define VLAN_TAG_LEN 4
#define VLAN_ID_MASK 0x0fff

#define IPV4_LENGTH 2
#define IPV4_ID 4
#define IPV4_FRAGMENT 6
#define IPV4_TTL 8
#define IPV4_PROTOCOL 9
#define IPV4_CHECKSUM 10
#define IPV4_SRC 12
#define IPV4_DST 16
#define IPV4_HEADER_LEN 20
#define IPV4_PLAIN 0x45 /* the first byte, without options */
#define IPV4_SMALLEST_MTU 68
#define IPV4_DONT_FRAGMENT 0x4000
#define IPV4_MORE 0x2000
#define IPV4_OFFSET_MASK 0x1fff
#define IPV4_FIRST_ROUTABLE 0xe0000100U /* 224.0.1.0 */
#define IPV4_ROUTABLE_GROUPS (0xf0000000U - IPV4_FIRST_ROUTABLE)

#define IPV6_LENGTH 4
#define IPV6_NEXT 6
#define IPV6_HOP_LIMIT 7
#define IPV6_SRC 8
#define IPV6_DST 24
#define IPV6_HEADER_LEN 40
#define IPV6_LINK_SCOPE 2
#define IPV6_SMALLEST_MTU 1280
#define IPV6_PAD1 0
#define IPV6_PADN 1

/* The SMF_DPD option (RFC 6621, 6.1.1). Ours has no tagger and a 24-bit number. */
#define TAG_OPTION 8
#define TAG_OPTION_START (TAG_OPTION << 8 | 4) /* its type and length */
#define TAG_NUMBER_MASK 0xffffff
#define TAG_LEN 8 /* what it adds to a packet */

#define UDP_SRC_PORT 0
#define UDP_DST_PORT 2
#define UDP_LENGTH 4
#define UDP_CHECKSUM 6
#define UDP_HEADER_LEN 8

/* These two are for a frame of at least ETHER_HEADER_LEN + VLAN_TAG_LEN bytes. */
static inline unsigned int
ether_header_len(const uint8_t *frame)
{
	return ETHER_HEADER_LEN +
	       (get_be16(frame + ETHER_TYPE) == ETHER_TYPE_VLAN ? VLAN_TAG_LEN : 0);
}

/* 0 without a tag, and for one that carries only a priority. */
static inline uint16_t
ether_vlan(const uint8_t *frame)
{
	if (get_be16(frame + ETHER_TYPE) != ETHER_TYPE_VLAN)
		return 0;
	return get_be16(frame + ETHER_HEADER_LEN) & VLAN_ID_MASK;
}

#endif
