/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/shared/view.h"

#include <stdlib.h>

#include <rte_mbuf_core.h>

#define ONE_BUFFER_MTU (RTE_MBUF_DEFAULT_DATAROOM - ETHER_HEADER_LEN - VLAN_TAG_LEN)

static size_t
count_prefixes(const struct forward_policy *policy)
{
	size_t count = policy->flood.count + policy->unicast.count + policy->own_addresses.count +
		       policy->kernel_addresses.count;

	for (unsigned int i = 0; i < MAX_PORTS; i++) {
		const struct forward_port *port = &policy->ports[i];

		count += port->sources.count + port->allow_groups.count + port->deny_groups.count +
			 port->addresses.count;
	}
	return count;
}

/* Moves a list's items to `room`, and returns what follows them. */
static struct ip_prefix *
adopt_list(struct prefix_list *list, struct ip_prefix *room)
{
	for (unsigned int i = 0; i < list->count; i++)
		room[i] = list->items[i];
	list->items = room;
	return room + list->count;
}

static struct framing
framing_of(const struct forward_port *port)
{
	struct framing framing = {.len = ETHER_HEADER_LEN + (port->vlan != 0 ? VLAN_TAG_LEN : 0)};
	uint16_t before_type = port->vlan != 0 ? port->vlan : get_be16(port->mac + MAC_LEN - 2);

	memcpy(framing.start, port->mac, MAC_LEN);
	put_be16(framing.start + MAC_LEN, ETHER_TYPE_VLAN);
	put_be32(framing.end[IP_V4], (uint32_t)before_type << 16 | ETHER_TYPE_IPV4);
	put_be32(framing.end[IP_V6], (uint32_t)before_type << 16 | ETHER_TYPE_IPV6);
	return framing;
}

static void
add_port(struct view *view, unsigned int number)
{
	struct forward_port *port = &view->policy.ports[number];
	struct view_link *link = &view->links[port->link];

	view->framing[number] = framing_of(port);
	view->by_mac[port->mac[MAC_LEN - 1]] |= PORT_BIT(number);

	if (port->vlan != 0)
		link->tagged |= PORT_BIT(number);
	else if (link->untagged == PORT_NONE || port->up)
		link->untagged = (uint8_t)number;
	if (link->link.multi_segment)
		view->chaining |= PORT_BIT(number);
	else if (port->mtu > ONE_BUFFER_MTU)
		port->mtu = ONE_BUFFER_MTU;
}

struct view *
view_create(const struct forward_policy *policy, const struct link *links, unsigned int link_count)
{
	struct view *view =
		calloc(1, sizeof(*view) + count_prefixes(policy) * sizeof(*view->prefixes));
	struct ip_prefix *room;

	if (view == NULL)
		return NULL;
	view->link_count = link_count;
	for (unsigned int i = 0; i < link_count; i++)
		view->links[i] = (struct view_link){.link = links[i], .untagged = PORT_NONE};

	view->policy = *policy;
	room = adopt_list(&view->policy.flood, view->prefixes);
	room = adopt_list(&view->policy.unicast, room);
	room = adopt_list(&view->policy.own_addresses, room);
	room = adopt_list(&view->policy.kernel_addresses, room);
	for (unsigned int i = 0; i < MAX_PORTS; i++) {
		struct forward_port *port = &view->policy.ports[i];

		room = adopt_list(&port->sources, room);
		room = adopt_list(&port->allow_groups, room);
		room = adopt_list(&port->deny_groups, room);
		room = adopt_list(&port->addresses, room);
		if (port->link >= link_count)
			port->up = false;
		else if (port->up || port->mtu != 0)
			add_port(view, i);
	}
	return view;
}
