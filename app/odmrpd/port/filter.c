/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/filter.h"

#define IPV4_LOCAL_GROUP(last)                                                                     \
	{                                                                                          \
		{                                                                                  \
			[10] = 0xff, 0xff, 224, 0, 0, (last)                                       \
		}                                                                                  \
	}
#define IPV6_LOCAL_GROUP(last)                                                                     \
	{                                                                                          \
		{                                                                                  \
			0xff, 0x02, [15] = (last)                                                  \
		}                                                                                  \
	}

#define TRUST_CURE "; on the host, run `ip link set PF vf N trust on`"

void
group_list_add(struct group_list *list, const struct ip_addr *group)
{
	uint8_t mac[MAC_LEN];

	ip_group_mac(group, mac);
	for (unsigned int i = 0; i < list->count; i++) {
		if (memcmp(list->macs[i], mac, MAC_LEN) == 0)
			return;
	}
	if (list->count == MAX_LISTED_GROUPS)
		list->overflowed = true;
	else
		memcpy(list->macs[list->count++], mac, MAC_LEN);
}

void
group_list_add_protocols(struct group_list *list, enum port_role role)
{
	/* ODMRP uses LL-MANET-Routers (RFC 5498). */
	static const struct ip_addr routers[] = {IPV4_LOCAL_GROUP(109), IPV6_LOCAL_GROUP(0x6d)};
	/* Where IGMP and MLD send their queries and reports, and RFC 4286 its advertisements. */
	static const struct ip_addr hosts[] = {
		IPV4_LOCAL_GROUP(1), IPV4_LOCAL_GROUP(22),   IPV4_LOCAL_GROUP(106),
		IPV6_LOCAL_GROUP(1), IPV6_LOCAL_GROUP(0x16), IPV6_LOCAL_GROUP(0x6a),
	};
	const struct ip_addr *groups = role == PORT_MESH ? routers : hosts;
	size_t count = role == PORT_MESH ? ARRAY_SIZE(routers) : ARRAY_SIZE(hosts);

	for (size_t i = 0; i < count; i++)
		group_list_add(list, &groups[i]);
}

bool
group_list_equal(const struct group_list *a, const struct group_list *b)
{
	return a->count == b->count && a->overflowed == b->overflowed &&
	       memcmp(a->macs, b->macs, a->count * sizeof(*a->macs)) == 0;
}

/* The name is the only sign in a guest, to which a function looks like any NIC. */
bool
is_virtual_function_driver(const char *name)
{
	size_t len = strlen(name);

	return len >= 2 && strcmp(name + len - 2, "vf") == 0;
}

const char *
group_list_warning(bool overflowed)
{
	if (overflowed)
		return "the NIC's filter has no room for all groups in use, and unless it is a "
		       "trusted virtual function it misses the rest" TRUST_CURE;
	return "unless the NIC is a trusted virtual function, it hears only the groups in `join` "
	       "and those of known sessions, and so no host's new stream" TRUST_CURE;
}
