/* SPDX-License-Identifier: BSD-3-Clause */

/* Where the fields of the headers lie, and whole-word access to them at any alignment. */

#ifndef LIB_PACKET_LAYOUT_H
#define LIB_PACKET_LAYOUT_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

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

#define UDP_DST_PORT 2
#define UDP_LENGTH 4
#define UDP_CHECKSUM 6
#define UDP_HEADER_LEN 8

static inline uint16_t
load16(const void *at)
{
	uint16_t value;

	memcpy(&value, at, sizeof(value));
	return value;
}

static inline uint32_t
load32(const void *at)
{
	uint32_t value;

	memcpy(&value, at, sizeof(value));
	return value;
}

static inline uint64_t
load64(const void *at)
{
	uint64_t value;

	memcpy(&value, at, sizeof(value));
	return value;
}

static inline uint16_t
load_be16(const void *at)
{
	return be16toh(load16(at));
}

static inline uint32_t
load_be32(const void *at)
{
	return be32toh(load32(at));
}

static inline void
store16(void *at, uint16_t value)
{
	memcpy(at, &value, sizeof(value));
}

static inline void
store32(void *at, uint32_t value)
{
	memcpy(at, &value, sizeof(value));
}

static inline void
store64(void *at, uint64_t value)
{
	memcpy(at, &value, sizeof(value));
}

#endif
