/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/routes.h"

#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/kernel/netlink_request.h"

/*
 * Our multicast routes rank behind any IPv4 route of the operator's, but ahead of the ff00::/8
 * route that Linux gives every interface.
 */
#define ROUTE_METRIC_V4 1000
#define ROUTE_METRIC_V6 255
/* Our unicast routes rank behind the operator's, and a blackhole behind a route to a tap. */
#define ROUTE_METRIC_UNICAST 2000
#define ROUTE_METRIC_BLACKHOLE 1000000

static int
change_route(uint16_t type, int index, const struct ip_prefix *prefix, uint8_t table,
	     uint32_t metric)
{
	enum ip_family family = ip_addr_family(&prefix->addr);
	struct rtmsg route = {
		.rtm_family = family == IP_V4 ? AF_INET : AF_INET6,
		.rtm_dst_len = prefix->length,
		.rtm_table = table,
		.rtm_protocol = RTPROT_STATIC,
		.rtm_scope = RT_SCOPE_LINK,
		.rtm_type = index == ROUTES_BLACKHOLE ? RTN_BLACKHOLE : RTN_UNICAST,
	};
	struct netlink_request request;
	struct nlmsghdr *header = netlink_request_begin(
		&request, type, type == RTM_NEWROUTE ? NLM_F_CREATE | NLM_F_APPEND : 0, &route,
		sizeof(route));
	uint8_t network[sizeof(prefix->addr)] = {0};

	/* The kernel refuses host bits. */
	for (unsigned int bit = 0; bit < prefix->length; bit++)
		network[bit / 8] |= ip_addr_wire(&prefix->addr)[bit / 8] & 0x80 >> bit % 8;
	mnl_attr_put(header, RTA_DST, ip_family_len(family), network);
	if (index != ROUTES_BLACKHOLE)
		mnl_attr_put_u32(header, RTA_OIF, (uint32_t)index);
	mnl_attr_put_u32(header, RTA_PRIORITY, metric);
	return netlink_request_change(header);
}

int
routes_add_multicast(int index, enum ip_family family)
{
	static const struct ip_prefix v4 = {{{[10] = 0xff, 0xff, 0xe0}}, 4};
	static const struct ip_prefix v6 = {{{0xff}}, 8};

	if (family == IP_V4)
		return change_route(RTM_NEWROUTE, index, &v4, RT_TABLE_MAIN, ROUTE_METRIC_V4);
	return change_route(RTM_NEWROUTE, index, &v6, RT_TABLE_LOCAL, ROUTE_METRIC_V6);
}

int
routes_keep(int index, struct prefix_list *routed, const struct prefix_list *wanted,
	    unsigned int families)
{
	uint32_t metric = index == ROUTES_BLACKHOLE ? ROUTE_METRIC_BLACKHOLE : ROUTE_METRIC_UNICAST;
	struct prefix_list old = *routed;
	int ret = 0;

	*routed = (struct prefix_list){0};
	for (unsigned int i = 0; i < wanted->count && ret == 0; i++) {
		if (families & 1U << ip_addr_family(&wanted->items[i].addr))
			ret = addresses_add(routed, &wanted->items[i]);
	}
	for (unsigned int i = 0; i < old.count; i++) {
		if (!addresses_have(routed, &old.items[i]))
			change_route(RTM_DELROUTE, index, &old.items[i], RT_TABLE_MAIN, metric);
	}
	addresses_clear(&old);
	for (unsigned int i = 0; i < routed->count && ret == 0; i++)
		ret = change_route(RTM_NEWROUTE, index, &routed->items[i], RT_TABLE_MAIN, metric);
	return ret;
}
