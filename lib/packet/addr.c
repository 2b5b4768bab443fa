/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/addr.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#define IPV6_SCOPE_LINK 2

bool
ip_addr_is_unspecified(const struct ip_addr *addr)
{
	static const uint8_t zero[16];

	return memcmp(ip_addr_wire(addr), zero, ip_family_len(ip_addr_family(addr))) == 0;
}

bool
ip_addr_is_multicast(const struct ip_addr *addr)
{
	const uint8_t *wire = ip_addr_wire(addr);

	return ip_addr_family(addr) == IP_V4 ? (wire[0] & 0xf0) == 224 : wire[0] == 0xff;
}

bool
ip_addr_is_link_local(const struct ip_addr *addr)
{
	const uint8_t *wire = ip_addr_wire(addr);

	if (ip_addr_family(addr) == IP_V4)
		return wire[0] == 169 && wire[1] == 254;
	return wire[0] == 0xfe && (wire[1] & 0xc0) == 0x80;
}

bool
ip_addr_is_routable_group(const struct ip_addr *addr)
{
	const uint8_t *wire = ip_addr_wire(addr);

	if (!ip_addr_is_multicast(addr))
		return false;
	if (ip_addr_family(addr) == IP_V4)
		return wire[0] != 224 || wire[1] != 0 || wire[2] != 0;
	return (wire[1] & 0x0f) > IPV6_SCOPE_LINK;
}

bool
ip_addr_is_routable_source(const struct ip_addr *addr)
{
	static const struct ip_addr loopback6 = {{[15] = 1}};
	const uint8_t *wire = ip_addr_wire(addr);

	if (ip_addr_is_link_local(addr))
		return false;
	if (ip_addr_family(addr) == IP_V4)
		return wire[0] != 0 && wire[0] != 127 && wire[0] < 224;
	return wire[0] != 0xff && !ip_addr_is_unspecified(addr) && !ip_addr_equal(addr, &loopback6);
}

void
ip_group_mac(const struct ip_addr *group, uint8_t mac[MAC_LEN])
{
	memcpy(mac + 2, group->bytes + 12, 4);
	if (ip_addr_family(group) == IP_V6) {
		mac[0] = 0x33;
		mac[1] = 0x33;
		return;
	}
	mac[0] = 0x01;
	mac[1] = 0x00;
	mac[2] = 0x5e;
	mac[3] &= 0x7f;
}

int
ip_addr_parse(struct ip_addr *addr, const char *text)
{
	enum ip_family family = strchr(text, ':') != NULL ? IP_V6 : IP_V4;
	uint8_t wire[16];

	if (inet_pton(family == IP_V4 ? AF_INET : AF_INET6, text, wire) != 1)
		return -EINVAL;
	*addr = ip_addr_from_wire(family, wire);
	return ip_addr_family(addr) == family ? 0 : -EINVAL;
}

int
ip_prefix_parse(struct ip_prefix *prefix, const char *text)
{
	size_t addr_len = strcspn(text, "/");
	struct ip_text addr = {{0}};
	unsigned long length, bits;
	char *end;

	if (addr_len >= sizeof(addr.s))
		return -EINVAL;
	memcpy(addr.s, text, addr_len);
	if (ip_addr_parse(&prefix->addr, addr.s) < 0)
		return -EINVAL;

	bits = 8UL * ip_family_len(ip_addr_family(&prefix->addr));
	length = bits;
	if (text[addr_len] == '/') {
		if (!isdigit((unsigned char)text[addr_len + 1]))
			return -EINVAL;
		length = strtoul(text + addr_len + 1, &end, 10);
		if (*end != '\0' || length > bits)
			return -EINVAL;
	}
	prefix->length = (uint8_t)length;
	return 0;
}

struct ip_text
ip_addr_text(const struct ip_addr *addr)
{
	struct ip_text text;

	inet_ntop(ip_addr_family(addr) == IP_V4 ? AF_INET : AF_INET6, ip_addr_wire(addr), text.s,
		  sizeof(text.s));
	return text;
}

struct ip_text
ip_prefix_text(const struct ip_prefix *prefix)
{
	struct ip_text text = ip_addr_text(&prefix->addr);
	size_t used = strlen(text.s);

	snprintf(text.s + used, sizeof(text.s) - used, "/%u", prefix->length);
	return text;
}

bool
ip_prefix_contains(const struct ip_prefix *prefix, const struct ip_addr *addr)
{
	const uint8_t *a = ip_addr_wire(&prefix->addr);
	const uint8_t *b = ip_addr_wire(addr);
	unsigned int whole = prefix->length / 8;
	unsigned int rest = prefix->length % 8;

	if (ip_addr_family(&prefix->addr) != ip_addr_family(addr) || memcmp(a, b, whole) != 0)
		return false;
	return rest == 0 || (a[whole] ^ b[whole]) >> (8 - rest) == 0;
}

bool
prefix_list_contains(const struct prefix_list *list, const struct ip_addr *addr)
{
	for (unsigned int i = 0; i < list->count; i++) {
		if (ip_prefix_contains(&list->items[i], addr))
			return true;
	}
	return false;
}
