/* SPDX-License-Identifier: BSD-3-Clause */

/* Opens a DPDK device's filters to what its ports must hear, by whichever means it offers. */

#ifndef APP_ODMRPD_PORT_DPDK_DEVICE_FILTER_H
#define APP_ODMRPD_PORT_DPDK_DEVICE_FILTER_H

#include "app/odmrpd/port/dpdk/ethdev.h"

/* What the device has been told. Starts zeroed. */
struct device_filter {
	bool promiscuous;	   /* we turned that on, and must turn it off */
	bool lists_groups;	   /* it may hear only the groups in `listed` */
	unsigned int groups_taken; /* how many of those it took */
	bool vlan_refused;
	struct group_list listed;
	struct vlan_set vlans;
};

/* For a device that has just started. `is_function` says that it is known to be a virtual one. */
void device_filter_open(struct device_filter *filter, const struct ethdev *ethdev,
			bool is_function);

/* Applies `setup`, and adds to `status` what the device may still miss. */
void device_filter_apply(struct device_filter *filter, const struct ethdev *ethdev,
			 const struct link_setup *setup, struct link_status *status);

/* Undoes what would outlast the device, as on a kernel interface beneath it. */
void device_filter_close(const struct device_filter *filter, const struct ethdev *ethdev);

#endif
