/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Stands in for NICs that QEMU does not emulate. The linker sends the daemon's ethdev calls here,
 * and a net_null device beneath answers those that the model does not change. Each model's
 * capabilities and refusals are those of its driver in DPDK's source.
 */

#ifndef TESTS_UNIT_PORT_STAND_IN_H
#define TESTS_UNIT_PORT_STAND_IN_H

#include <rte_ethdev.h>

#include "app/odmrpd/port/filter.h"

#define STAND_IN_KERNEL_MTU 9000

struct nic_model {
	const char *driver;
	uint64_t rss_types;
	uint8_t rss_key_size;
	uint16_t max_mtu;
	uint64_t rx_offloads;
	bool queues_power_of_two;
	bool mtu_only_by_call;	   /* it ignores rxmode.mtu */
	bool has_kernel_interface; /* whose MTU is STAND_IN_KERNEL_MTU */
	bool untrusted;		   /* all-multicast mode succeeds, and does nothing */
	bool has_watchdog;	   /* a timer, which asks for a reset once the NIC is `hung` */
	bool strips_after_new_vlan;
	unsigned int most_groups;
	unsigned int most_vlans;
	unsigned int scatter_rings; /* the further buffers that it posts for each descriptor */
};

extern const struct nic_model nic_bnxt, nic_ena, nic_i40e, nic_iavf, nic_ixgbevf, nic_mlx5,
	nic_vmxnet3;

/* What the device that was started last has been told. Tests set `model`, and may set `hung`. */
struct stand_in {
	const struct nic_model *model;
	bool hung;
	uint16_t id;
	unsigned int starts;
	unsigned int resets;
	unsigned int rx_queues;
	uint32_t mtu;
	struct rte_eth_conf conf;
	uint64_t flow_rss_types;
	bool flow_hashes_ports;
	int vlan_offloads;
	bool strips_tags;
	bool all_multicast;
	bool promiscuous;
	unsigned int group_count;
	struct rte_ether_addr groups[MAX_LISTED_GROUPS];
	unsigned int vlan_count;
	struct vlan_set vlans;
};

extern struct stand_in stand_in;

bool stand_in_hears_group(const char *group);
void stand_in_raise(enum rte_eth_event_type event);

#endif
