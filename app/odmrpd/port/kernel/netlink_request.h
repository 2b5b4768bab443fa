/* SPDX-License-Identifier: BSD-3-Clause */

/* One request to rtnetlink or generic netlink, and its answer. Failures are negative errno values.
 */

#ifndef APP_ODMRPD_PORT_KERNEL_NETLINK_REQUEST_H
#define APP_ODMRPD_PORT_KERNEL_NETLINK_REQUEST_H

#include <stdalign.h>

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

struct netlink_request {
	alignas(struct nlmsghdr) char bytes[256];
};

/* Returns the header, to which attributes may be added. */
struct nlmsghdr *netlink_request_begin(struct netlink_request *request, uint16_t type,
				       uint16_t flags, const void *body, size_t len);

/* Waits for the answer, and gives each of its messages to `on_reply` unless that is NULL. */
int netlink_request_send(const struct nlmsghdr *request, mnl_cb_t on_reply, void *context);
/* The same for generic netlink, where a request's type is its family's number. */
int netlink_request_send_generic(const struct nlmsghdr *request, mnl_cb_t on_reply, void *context);
/* Sends a request that changes something, and takes EEXIST as success. */
int netlink_request_change(const struct nlmsghdr *request);

#endif
