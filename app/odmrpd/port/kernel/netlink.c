/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/netlink.h"

#include <errno.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <unistd.h>

#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/kernel/netlink_request.h"

#define DRAIN_BUDGET 1024

struct address_query {
	int index;
	struct prefix_list *found;
};

int
netlink_monitor_open(void)
{
	struct sockaddr_nl local = {
		.nl_family = AF_NETLINK,
		.nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR,
	};
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);

	if (fd < 0)
		return -errno;
	if (bind(fd, (struct sockaddr *)&local, sizeof(local)) < 0) {
		int ret = -errno;

		close(fd);
		return ret;
	}
	return fd;
}

void
netlink_monitor_drain(int fd)
{
	char byte;

	for (int i = 0; i < DRAIN_BUDGET; i++) {
		if (recv(fd, &byte, sizeof(byte), 0) < 0 && errno != ENOBUFS)
			break;
	}
}

static int
on_link_attribute(const struct nlattr *attribute, void *context)
{
	const char *value = mnl_attr_get_payload(attribute);
	size_t len = mnl_attr_get_payload_len(attribute);
	uint16_t type = mnl_attr_get_type(attribute);
	size_t dropped = offsetof(struct rtnl_link_stats64, tx_dropped);
	struct kernel_interface *interface = context;

	if (type == IFLA_MTU)
		interface->mtu = mnl_attr_get_u32(attribute);
	else if (type == IFLA_ADDRESS && len == MAC_LEN)
		memcpy(interface->mac, value, MAC_LEN);
	else if (type == IFLA_STATS64 && len >= dropped + sizeof(uint64_t))
		memcpy(&interface->tx_dropped, value + dropped, sizeof(uint64_t));
	return MNL_CB_OK;
}

static int
on_link(const struct nlmsghdr *reply, void *context)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(reply);
	struct kernel_interface *interface = context;

	interface->index = link->ifi_index;
	interface->ethernet = link->ifi_type == ARPHRD_ETHER || link->ifi_type == ARPHRD_LOOPBACK;
	interface->admin_up = (link->ifi_flags & IFF_UP) != 0;
	interface->running = (link->ifi_flags & IFF_RUNNING) != 0;
	return mnl_attr_parse(reply, sizeof(*link), on_link_attribute, interface);
}

int
netlink_get_interface(const char *name, struct kernel_interface *interface)
{
	struct ifinfomsg link = {0};
	struct netlink_request request;
	struct nlmsghdr *header =
		netlink_request_begin(&request, RTM_GETLINK, 0, &link, sizeof(link));

	*interface = (struct kernel_interface){0};
	if (strlen(name) >= IFNAMSIZ)
		return -ENODEV;
	mnl_attr_put_strz(header, IFLA_IFNAME, name);
	return netlink_request_send(header, on_link, interface);
}

/* Prefers IFA_LOCAL: where both are given, IFA_ADDRESS is the address of the link's far end. */
static int
on_address_attribute(const struct nlattr *attribute, void *context)
{
	const uint8_t **local = context;
	uint16_t type = mnl_attr_get_type(attribute);

	if (type == IFA_LOCAL || (type == IFA_ADDRESS && *local == NULL))
		*local = mnl_attr_get_payload(attribute);
	return MNL_CB_OK;
}

static int
on_address(const struct nlmsghdr *reply, void *context)
{
	const struct ifaddrmsg *message = mnl_nlmsg_get_payload(reply);
	const struct address_query *query = context;
	struct ip_prefix address = {.length = message->ifa_prefixlen};
	const uint8_t *local = NULL;

	mnl_attr_parse(reply, sizeof(*message), on_address_attribute, (void *)&local);
	if (local == NULL || (query->index != 0 && (int)message->ifa_index != query->index) ||
	    (message->ifa_family != AF_INET && message->ifa_family != AF_INET6) ||
	    (message->ifa_flags & (IFA_F_TENTATIVE | IFA_F_DADFAILED)) != 0)
		return MNL_CB_OK;
	address.addr = ip_addr_from_wire(message->ifa_family == AF_INET ? IP_V4 : IP_V6, local);
	return addresses_add(query->found, &address) < 0 ? MNL_CB_ERROR : MNL_CB_OK;
}

int
netlink_get_addresses(int index, struct prefix_list *found)
{
	struct address_query query = {index, found};
	struct ifaddrmsg message = {.ifa_index = (uint32_t)index};
	struct netlink_request request;

	return netlink_request_send(
		netlink_request_begin(&request, RTM_GETADDR, NLM_F_DUMP, &message, sizeof(message)),
		on_address, &query);
}

int
netlink_get_status(const struct kernel_interface *interface, struct link_status *status)
{
	status->carrier = interface->running;
	status->mtu = interface->mtu < UINT16_MAX ? (uint16_t)interface->mtu : UINT16_MAX;
	memcpy(status->mac, interface->mac, MAC_LEN);
	return netlink_get_addresses(interface->index, &status->addresses);
}

static int
set_link(int index, unsigned int flags, uint16_t attribute, uint32_t value)
{
	struct ifinfomsg link = {.ifi_index = index, .ifi_flags = flags, .ifi_change = flags};
	struct netlink_request request;
	struct nlmsghdr *header =
		netlink_request_begin(&request, RTM_SETLINK, 0, &link, sizeof(link));

	mnl_attr_put_u32(header, attribute, value);
	return netlink_request_send(header, NULL, NULL);
}

int
netlink_set_mtu(int index, uint32_t mtu)
{
	return set_link(index, 0, IFLA_MTU, mtu);
}

int
netlink_bring_up(int index, uint32_t queue_len)
{
	return set_link(index, IFF_UP, IFLA_TXQLEN, queue_len);
}

static struct nlmsghdr *
begin_address(struct netlink_request *request, uint16_t type, uint16_t flags, int index,
	      const struct ip_prefix *address)
{
	enum ip_family family = ip_addr_family(&address->addr);
	struct ifaddrmsg message = {
		.ifa_family = family == IP_V4 ? AF_INET : AF_INET6,
		.ifa_prefixlen = address->length,
		.ifa_flags = family == IP_V4 ? 0 : IFA_F_NODAD,
		.ifa_index = (uint32_t)index,
	};
	struct nlmsghdr *header =
		netlink_request_begin(request, type, flags, &message, sizeof(message));

	mnl_attr_put(header, IFA_LOCAL, ip_family_len(family), ip_addr_wire(&address->addr));
	return header;
}

int
netlink_add_address(int index, const struct ip_prefix *address)
{
	struct netlink_request request;

	return netlink_request_change(
		begin_address(&request, RTM_NEWADDR, NLM_F_CREATE | NLM_F_EXCL, index, address));
}

int
netlink_remove_address(int index, const struct ip_prefix *address)
{
	struct netlink_request request;

	return netlink_request_send(begin_address(&request, RTM_DELADDR, 0, index, address), NULL,
				    NULL);
}
