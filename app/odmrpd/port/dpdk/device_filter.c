/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/device_filter.h"

#include <errno.h>

static int
become_promiscuous(struct device_filter *filter, const struct ethdev *ethdev)
{
	int ret;

	if (rte_eth_promiscuous_get(ethdev->id) == 1)
		return 0;
	ret = rte_eth_promiscuous_enable(ethdev->id);
	filter->promiscuous = ret == 0;
	return ret;
}

void
device_filter_open(struct device_filter *filter, const struct ethdev *ethdev, bool is_function)
{
	int all = rte_eth_allmulticast_enable(ethdev->id);
	int promiscuous = all < 0 ? become_promiscuous(filter, ethdev) : 0;
	/* A device that has neither mode has no filter, and hears everything. */
	bool refused = promiscuous < 0 && (all != -ENOTSUP || promiscuous != -ENOTSUP);

	/* The host of an untrusted virtual function reports success, and changes nothing. */
	filter->lists_groups =
		refused || is_function || is_virtual_function_driver(ethdev->info.driver_name);
}

static void
list_groups(struct device_filter *filter, const struct ethdev *ethdev,
	    const struct group_list *groups)
{
	struct rte_ether_addr macs[MAX_LISTED_GROUPS];

	for (unsigned int i = 0; i < groups->count; i++)
		memcpy(macs[i].addr_bytes, groups->macs[i], MAC_LEN);
	/* The host may allow fewer. The list begins with what matters most, so its end goes. */
	filter->groups_taken = groups->count;
	while (filter->groups_taken > 0 &&
	       rte_eth_dev_set_mc_addr_list(ethdev->id, macs, filter->groups_taken) < 0)
		filter->groups_taken--;
	filter->listed = *groups;
}

/* Some devices filter VLANs whether or not we ask, but take a tag only once we have asked. */
static int
register_vlan(const struct ethdev *ethdev, unsigned int vlan, bool wanted)
{
	int offloads = rte_eth_dev_get_vlan_offload(ethdev->id);

	if (offloads >= 0 && !(offloads & RTE_ETH_VLAN_FILTER_OFFLOAD))
		rte_eth_dev_set_vlan_offload(ethdev->id, offloads | RTE_ETH_VLAN_FILTER_OFFLOAD);
	return rte_eth_dev_vlan_filter(ethdev->id, (uint16_t)vlan, wanted);
}

/* A host's i40e driver has its function strip tags once a VLAN is added, until told anew not to. */
static void
keep_tags(const struct ethdev *ethdev)
{
	int offloads = rte_eth_dev_get_vlan_offload(ethdev->id);

	if (offloads < 0 || !ethdev_driven_by(ethdev, "net_iavf"))
		return;
	/* DPDK passes only changes on. */
	rte_eth_dev_set_vlan_offload(ethdev->id, offloads | RTE_ETH_VLAN_STRIP_OFFLOAD);
	rte_eth_dev_set_vlan_offload(ethdev->id, offloads);
}

/* mlx5 passes every tag until one is registered, and from then on drops untagged unicast. */
static bool
needs_its_vlans(const struct ethdev *ethdev)
{
	return (ethdev->info.rx_offload_capa & RTE_ETH_RX_OFFLOAD_VLAN_FILTER) != 0 &&
	       strstr(ethdev->info.driver_name, "mlx5") == NULL;
}

static void
register_vlans(struct device_filter *filter, const struct ethdev *ethdev,
	       const struct vlan_set *vlans)
{
	/* A tag of 0 carries only a priority, and must still pass once the filter is on. */
	if (vlan_set_is_empty(&filter->vlans))
		register_vlan(ethdev, 0, true);
	filter->vlan_refused = false;
	for (unsigned int vlan = 1; vlan <= VLAN_ID_MASK; vlan++) {
		bool wanted = vlan_set_has(vlans, vlan);

		if (wanted == vlan_set_has(&filter->vlans, vlan))
			continue;
		if (register_vlan(ethdev, vlan, wanted) == 0 || !wanted)
			vlan_set_flip(&filter->vlans, vlan);
		else
			filter->vlan_refused = true;
	}
	keep_tags(ethdev);
	/* That lifts the filter on most devices, though not on all. */
	if (filter->vlan_refused)
		become_promiscuous(filter, ethdev);
}

void
device_filter_apply(struct device_filter *filter, const struct ethdev *ethdev,
		    const struct link_setup *setup, struct link_status *status)
{
	if (needs_its_vlans(ethdev) &&
	    (filter->vlan_refused ||
	     memcmp(&filter->vlans, &setup->vlans, sizeof(setup->vlans)) != 0))
		register_vlans(filter, ethdev, &setup->vlans);
	if (!group_list_equal(&filter->listed, &setup->groups))
		list_groups(filter, ethdev, &setup->groups);

	status->lists_groups |= filter->lists_groups;
	if (filter->vlan_refused)
		status->warning =
			"the NIC refused to add a VLAN to its filter, and may drop its frames; "
			"a virtual function must be allowed the VLAN by its host";
	else if (filter->lists_groups)
		status->warning = group_list_warning(setup->groups.overflowed ||
						     filter->groups_taken < setup->groups.count);
}

void
device_filter_close(const struct device_filter *filter, const struct ethdev *ethdev)
{
	if (filter->promiscuous)
		rte_eth_promiscuous_disable(ethdev->id);
}
