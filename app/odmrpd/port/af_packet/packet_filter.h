/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Opens a Linux interface's filters to what its ports must hear. The kernel ties each request to
 * our socket and undoes it when that closes, so a crash leaves nothing behind.
 */

#ifndef APP_ODMRPD_PORT_AF_PACKET_PACKET_FILTER_H
#define APP_ODMRPD_PORT_AF_PACKET_PACKET_FILTER_H

#include "app/odmrpd/port/driver.h"

/* Set the first three, and zero the rest. */
struct packet_filter {
	int fd; /* a packet socket */
	int interface;
	bool lists_groups; /* it is a virtual function, whose all-multicast mode may do nothing */
	bool promiscuous;
	struct group_list listed;
};

/* Applies `setup`, and says in `status` what the interface may still miss. */
void packet_filter_apply(struct packet_filter *filter, const struct link_setup *setup,
			 struct link_status *status);

#endif
