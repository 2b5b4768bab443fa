/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/addresses.h"

#include <errno.h>
#include <stdlib.h>

static bool
same_address(const struct ip_prefix *a, const struct ip_prefix *b)
{
	return a->length == b->length && ip_addr_equal(&a->addr, &b->addr);
}

bool
addresses_have(const struct prefix_list *list, const struct ip_prefix *address)
{
	for (unsigned int i = 0; i < list->count; i++) {
		if (same_address(&list->items[i], address))
			return true;
	}
	return false;
}

unsigned int
addresses_families(const struct prefix_list *list)
{
	unsigned int families = 0;

	for (unsigned int i = 0; i < list->count; i++)
		families |= 1U << ip_addr_family(&list->items[i].addr);
	return families;
}

bool
addresses_equal(const struct prefix_list *a, const struct prefix_list *b)
{
	if (a->count != b->count)
		return false;
	for (unsigned int i = 0; i < a->count; i++) {
		if (!same_address(&a->items[i], &b->items[i]))
			return false;
	}
	return true;
}

int
addresses_add(struct prefix_list *list, const struct ip_prefix *address)
{
	struct ip_prefix *items;

	if (addresses_have(list, address))
		return 0;
	items = reallocarray(list->items, list->count + 1, sizeof(*items));
	if (items == NULL)
		return -ENOMEM;
	items[list->count++] = *address;
	list->items = items;
	return 0;
}

int
addresses_add_all(struct prefix_list *list, const struct prefix_list *more)
{
	int ret = 0;

	for (unsigned int i = 0; i < more->count && ret == 0; i++)
		ret = addresses_add(list, &more->items[i]);
	return ret;
}

void
addresses_clear(struct prefix_list *list)
{
	free(list->items);
	*list = (struct prefix_list){0};
}

static bool
find(const struct prefix_list *list, enum ip_family family, bool link_local, struct ip_addr *found)
{
	for (unsigned int i = 0; i < list->count; i++) {
		const struct ip_addr *addr = &list->items[i].addr;

		if (ip_addr_family(addr) == family && ip_addr_is_link_local(addr) == link_local) {
			*found = *addr;
			return true;
		}
	}
	return false;
}

void
addresses_choose(const struct prefix_list *list, const uint8_t mac[MAC_LEN],
		 struct ip_addr chosen[IP_FAMILIES])
{
	static const uint8_t none[4];

	if (!find(list, IP_V4, false, &chosen[IP_V4]) && !find(list, IP_V4, true, &chosen[IP_V4]))
		chosen[IP_V4] = ip_addr_from_wire(IP_V4, none);
	if (!find(list, IP_V6, true, &chosen[IP_V6]))
		chosen[IP_V6] = (struct ip_addr){{0xfe, 0x80, [8] = mac[0] ^ 0x02, mac[1], mac[2],
						  0xff, 0xfe, mac[3], mac[4], mac[5]}};
}
