/* SPDX-License-Identifier: BSD-3-Clause */

/* Addresses and prefixes of either family. Pure functions, safe on any thread. */

#ifndef LIB_PACKET_ADDR_H
#define LIB_PACKET_ADDR_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum ip_family {
	IP_V4,
	IP_V6,
	IP_FAMILIES,
};

/* IPv4 is stored mapped (::ffff:a.b.c.d), so an address is a key as it stands. */
struct ip_addr {
	uint8_t bytes[16];
};

/*
 * `length` counts bits of the address's own family. Host bits are kept, so 10.0.0.1/24 is both an
 * address and its subnet.
 */
struct ip_prefix {
	struct ip_addr addr;
	uint8_t length;
};

struct prefix_list {
	struct ip_prefix *items;
	unsigned int count;
};

/* Returned by value, so that `ip_addr_text(&addr).s` can stand in a printf call. */
struct ip_text {
	char s[52];
};

#define IP_V4_OFFSET 12
#define MAC_LEN 6

static inline enum ip_family
ip_addr_family(const struct ip_addr *addr)
{
	static const uint8_t mapped[IP_V4_OFFSET] = {[10] = 0xff, [11] = 0xff};

	return memcmp(addr->bytes, mapped, sizeof(mapped)) == 0 ? IP_V4 : IP_V6;
}

static inline unsigned int
ip_family_len(enum ip_family family)
{
	return family == IP_V4 ? 4 : 16;
}

/* The address as it goes on the wire: ip_family_len() bytes. */
static inline const uint8_t *
ip_addr_wire(const struct ip_addr *addr)
{
	return addr->bytes + (ip_addr_family(addr) == IP_V4 ? IP_V4_OFFSET : 0);
}

/* A mapped address on an IPv6 wire comes back as IP_V4: parsers must check the family. */
static inline struct ip_addr
ip_addr_from_wire(enum ip_family family, const uint8_t *wire)
{
	struct ip_addr addr = {{[10] = 0xff, [11] = 0xff}};

	if (family == IP_V4)
		memcpy(addr.bytes + IP_V4_OFFSET, wire, 4);
	else
		memcpy(addr.bytes, wire, 16);
	return addr;
}

/* Numeric order within a family. */
static inline int
ip_addr_compare(const struct ip_addr *a, const struct ip_addr *b)
{
	return memcmp(a->bytes, b->bytes, sizeof(a->bytes));
}

static inline bool
ip_addr_equal(const struct ip_addr *a, const struct ip_addr *b)
{
	return ip_addr_compare(a, b) == 0;
}

/* 0.0.0.0 or ::, which a zeroed struct also is. */
bool ip_addr_is_unspecified(const struct ip_addr *addr);
bool ip_addr_is_multicast(const struct ip_addr *addr);
/* 169.254.0.0/16 or fe80::/10. */
bool ip_addr_is_link_local(const struct ip_addr *addr);
/* Multicast that may leave its link (RFC 6621, 5). */
bool ip_addr_is_routable_group(const struct ip_addr *addr);
/* Unicast that may leave its link. */
bool ip_addr_is_routable_source(const struct ip_addr *addr);

/* The Ethernet address of a group (RFC 1112, 6.4; RFC 2464, 7). */
void ip_group_mac(const struct ip_addr *group, uint8_t mac[MAC_LEN]);

/* Both return 0 or -EINVAL. A prefix without a length covers one address. */
int ip_addr_parse(struct ip_addr *addr, const char *text);
int ip_prefix_parse(struct ip_prefix *prefix, const char *text);

struct ip_text ip_addr_text(const struct ip_addr *addr);
struct ip_text ip_prefix_text(const struct ip_prefix *prefix);

bool ip_prefix_contains(const struct ip_prefix *prefix, const struct ip_addr *addr);
bool prefix_list_contains(const struct prefix_list *list, const struct ip_addr *addr);

#endif
