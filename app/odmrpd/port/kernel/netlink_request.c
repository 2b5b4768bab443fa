/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/kernel/netlink_request.h"

#include <errno.h>
#include <string.h>

#define REPLY_SIZE 32768

struct nlmsghdr *
netlink_request_begin(struct netlink_request *request, uint16_t type, uint16_t flags,
		      const void *body, size_t len)
{
	struct nlmsghdr *header;

	*request = (struct netlink_request){0};
	header = mnl_nlmsg_put_header(request->bytes);
	header->nlmsg_type = type;
	header->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	memcpy(mnl_nlmsg_put_extra_header(header, len), body, len);
	return header;
}

/* Each request has a socket of its own, so no reply can be left over from another. */
static int
exchange(int bus, const struct nlmsghdr *request, mnl_cb_t on_reply, void *context)
{
	alignas(struct nlmsghdr) char reply[REPLY_SIZE];
	struct mnl_socket *sock = mnl_socket_open2(bus, SOCK_CLOEXEC);
	int strict = 1;
	ssize_t ret;

	if (sock == NULL)
		return -errno;
	/* Lets the kernel keep a dump to one interface. */
	mnl_socket_setsockopt(sock, NETLINK_GET_STRICT_CHK, &strict, sizeof(strict));
	ret = mnl_socket_sendto(sock, request, request->nlmsg_len);
	while (ret > 0) {
		ret = mnl_socket_recvfrom(sock, reply, sizeof(reply));
		if (ret > 0)
			ret = mnl_cb_run(reply, (size_t)ret, 0, 0, on_reply, context);
	}
	if (ret < 0)
		ret = -errno;
	mnl_socket_close(sock);
	return (int)ret;
}

int
netlink_request_send(const struct nlmsghdr *request, mnl_cb_t on_reply, void *context)
{
	return exchange(NETLINK_ROUTE, request, on_reply, context);
}

int
netlink_request_send_generic(const struct nlmsghdr *request, mnl_cb_t on_reply, void *context)
{
	return exchange(NETLINK_GENERIC, request, on_reply, context);
}

int
netlink_request_change(const struct nlmsghdr *request)
{
	int ret = netlink_request_send(request, NULL, NULL);

	return ret == -EEXIST ? 0 : ret;
}
