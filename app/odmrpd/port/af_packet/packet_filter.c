/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/af_packet/packet_filter.h"

#include <sys/socket.h>

#include <linux/if_packet.h>

/* `mac` is for PACKET_MR_MULTICAST alone. */
static bool
request(const struct packet_filter *filter, bool add, unsigned short type, const uint8_t *mac)
{
	struct packet_mreq membership = {.mr_ifindex = filter->interface, .mr_type = type};

	if (mac != NULL) {
		membership.mr_alen = MAC_LEN;
		memcpy(membership.mr_address, mac, MAC_LEN);
	}
	return setsockopt(filter->fd, SOL_PACKET,
			  add ? PACKET_ADD_MEMBERSHIP : PACKET_DROP_MEMBERSHIP, &membership,
			  sizeof(membership)) == 0;
}

/* The kernel counts requests, so adding before dropping leaves no gap for a group that stays. */
static void
list_groups(struct packet_filter *filter, const struct group_list *groups)
{
	for (unsigned int i = 0; i < groups->count; i++)
		request(filter, true, PACKET_MR_MULTICAST, groups->macs[i]);
	for (unsigned int i = 0; i < filter->listed.count; i++)
		request(filter, false, PACKET_MR_MULTICAST, filter->listed.macs[i]);
	filter->listed = *groups;
}

void
packet_filter_apply(struct packet_filter *filter, const struct link_setup *setup,
		    struct link_status *status)
{
	/* Linux registers a VLAN with a NIC only for an interface of its own, so we lift the
	 * filter. */
	bool tagged = !vlan_set_is_empty(&setup->vlans);

	if (tagged != filter->promiscuous && request(filter, tagged, PACKET_MR_PROMISC, NULL))
		filter->promiscuous = tagged;
	if (!group_list_equal(&filter->listed, &setup->groups))
		list_groups(filter, &setup->groups);

	status->lists_groups = filter->lists_groups;
	if (tagged && (filter->lists_groups || !filter->promiscuous))
		status->warning =
			"the NIC may drop tagged frames, since it may not become promiscuous; "
			"make an interface for each VLAN with `ip link add`, and name that";
	else if (filter->lists_groups)
		status->warning = group_list_warning(setup->groups.overflowed);
}
