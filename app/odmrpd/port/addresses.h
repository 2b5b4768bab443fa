/* SPDX-License-Identifier: BSD-3-Clause */

/* Lists of a port's addresses, and the choice of those that its control packets are sent from. */

#ifndef APP_ODMRPD_PORT_ADDRESSES_H
#define APP_ODMRPD_PORT_ADDRESSES_H

#include "lib/packet/addr.h"

/* The prefix that covers just this address. */
static inline struct ip_prefix
address_alone(const struct ip_addr *addr)
{
	return (struct ip_prefix){*addr, (uint8_t)(8 * ip_family_len(ip_addr_family(addr)))};
}

bool addresses_have(const struct prefix_list *list, const struct ip_prefix *address);
/* Returns a mask in which bit N is set if the list has an address of family N. */
unsigned int addresses_families(const struct prefix_list *list);
bool addresses_equal(const struct prefix_list *a, const struct prefix_list *b);

/* Both append what the list does not have yet, and return 0 or -ENOMEM. */
int addresses_add(struct prefix_list *list, const struct ip_prefix *address);
int addresses_add_all(struct prefix_list *list, const struct prefix_list *more);

void addresses_clear(struct prefix_list *list);

/*
 * IPv4: the first address, a link-local one only as a last resort, or 0.0.0.0.
 * IPv6: the first link-local address, or one derived from the MAC (RFC 4291, appendix A).
 */
void addresses_choose(const struct prefix_list *list, const uint8_t mac[MAC_LEN],
		      struct ip_addr chosen[IP_FAMILIES]);

#endif
