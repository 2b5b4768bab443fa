/* SPDX-License-Identifier: BSD-3-Clause */

/* What a Linux interface's driver says of itself. */

#ifndef APP_ODMRPD_PORT_KERNEL_ETHTOOL_H
#define APP_ODMRPD_PORT_KERNEL_ETHTOOL_H

#include <stdbool.h>

struct ethtool_name {
	char s[32];
};

/* Empty if the driver does not say. */
struct ethtool_name ethtool_driver(const char *interface);

/* The interface's pairs of receive and transmit queues, or 1 if its driver does not say. */
unsigned int ethtool_queue_pairs(const char *interface);

bool ethtool_strips_vlan_tags(const char *interface);

#endif
