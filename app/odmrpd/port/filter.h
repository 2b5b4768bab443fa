/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What a link must hear. A NIC drops VLANs that it was not told of, and a virtual function that is
 * not trusted drops such groups too, even in all-multicast mode.
 */

#ifndef APP_ODMRPD_PORT_FILTER_H
#define APP_ODMRPD_PORT_FILTER_H

#include "app/odmrpd/config/config.h"
#include "lib/packet/layout.h"

/* An untrusted virtual function of i40e or ice may have 18 addresses, its own and broadcast too. */
#define MAX_LISTED_GROUPS 16

struct vlan_set {
	uint64_t words[(VLAN_ID_MASK + 1) / 64];
};

/* The Ethernet addresses of groups, each of them once. */
struct group_list {
	unsigned int count;
	bool overflowed; /* some did not fit */
	uint8_t macs[MAX_LISTED_GROUPS][MAC_LEN];
};

static inline bool
vlan_set_has(const struct vlan_set *set, unsigned int vlan)
{
	return (set->words[vlan / 64] >> vlan % 64 & 1) != 0;
}

static inline void
vlan_set_flip(struct vlan_set *set, unsigned int vlan)
{
	set->words[vlan / 64] ^= UINT64_C(1) << vlan % 64;
}

static inline bool
vlan_set_is_empty(const struct vlan_set *set)
{
	return memcmp(set, &(struct vlan_set){0}, sizeof(*set)) == 0;
}

void group_list_add(struct group_list *list, const struct ip_addr *group);

/* Adds the groups that the protocols use on a port of this role. */
void group_list_add_protocols(struct group_list *list, enum port_role role);

bool group_list_equal(const struct group_list *a, const struct group_list *b);

/* Whether a driver of this name, DPDK's or the kernel's, is one for virtual functions. */
bool is_virtual_function_driver(const char *name);

/* What to tell the operator of a link that may hear only listed groups, and whether some did not
 * fit. */
const char *group_list_warning(bool overflowed);

#endif
