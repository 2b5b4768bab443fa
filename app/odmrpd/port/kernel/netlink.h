/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Linux interfaces, through rtnetlink. Notifications only prompt a fresh query, so nothing
 * depends on their order or on none being lost. Failures are negative errno values.
 */

#ifndef APP_ODMRPD_PORT_KERNEL_NETLINK_H
#define APP_ODMRPD_PORT_KERNEL_NETLINK_H

#include "app/odmrpd/port/driver.h"

struct kernel_interface {
	int index;
	bool ethernet;
	bool admin_up;
	bool running;
	uint32_t mtu;
	uint8_t mac[MAC_LEN];
	uint64_t tx_dropped;
};

/* A descriptor that is readable after any interface or address has changed. */
int netlink_monitor_open(void);
void netlink_monitor_drain(int fd);

/* -ENODEV if there is no such interface. */
int netlink_get_interface(const char *name, struct kernel_interface *interface);
/* Appends the addresses that are ready for use, of one interface or, with `index` 0, of all. */
int netlink_get_addresses(int index, struct prefix_list *found);
/* Fills in a link's status from its interface, with the addresses that are ready for use. */
int netlink_get_status(const struct kernel_interface *interface, struct link_status *status);

int netlink_set_mtu(int index, uint32_t mtu);
int netlink_bring_up(int index, uint32_t queue_len);

/* Succeeds, and changes nothing, if the interface has the address already. */
int netlink_add_address(int index, const struct ip_prefix *address);
int netlink_remove_address(int index, const struct ip_prefix *address);

#endif
