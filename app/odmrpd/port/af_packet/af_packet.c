/* SPDX-License-Identifier: BSD-3-Clause */

/* The link has one receive ring, and a sending socket for each worker. */

#include "app/odmrpd/port/af_packet/af_packet.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/if_packet.h>

#include "app/odmrpd/port/af_packet/packet_filter.h"
#include "app/odmrpd/port/af_packet/packet_ring.h"
#include "app/odmrpd/port/kernel/ethtool.h"
#include "app/odmrpd/port/kernel/netlink.h"
#include "app/odmrpd/port/kernel/radio_warning.h"
#include "app/odmrpd/port/kernel/radio_watch.h"

#define SEND_BATCH 64
#define SEND_PARTS (2 * SEND_BATCH + FRAME_MAX_SEGMENTS)
#define SEND_QUEUE_BYTES (2 << 20)

struct packet_queue {
	struct packet_ring *ring;
	int send_fd;
};

struct packet_link {
	int interface;
	int membership_fd;
	unsigned int queue_count;
	struct packet_queue queues[LINK_MAX_QUEUES];
	struct packet_filter filter;
	struct packet_ring ring;
	struct radio_watch radio;
};

static uint16_t
packet_receive(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct packet_queue *queue = context;

	return packet_ring_receive(queue->ring, frames, count);
}

/* Fills in messages for as many frames as one sendmmsg() takes, and returns their number. */
static unsigned int
gather(struct mmsghdr *messages, struct iovec *parts, struct rte_mbuf **frames, unsigned int count)
{
	unsigned int used = 0;
	unsigned int i;

	for (i = 0; i < count && i < SEND_BATCH && used + FRAME_MAX_SEGMENTS <= SEND_PARTS; i++) {
		messages[i].msg_hdr = (struct msghdr){
			.msg_iov = &parts[used],
			.msg_iovlen = frame_gather(frames[i], &parts[used], FRAME_MAX_SEGMENTS),
		};
		used += messages[i].msg_hdr.msg_iovlen;
	}
	return i;
}

static uint16_t
packet_transmit(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct packet_queue *queue = context;
	struct mmsghdr messages[SEND_BATCH];
	struct iovec parts[SEND_PARTS];
	uint16_t sent = 0;

	while (sent < count) {
		unsigned int batch = gather(messages, parts, frames + sent, count - sent);
		int taken = sendmmsg(queue->send_fd, messages, batch, MSG_DONTWAIT);

		if (taken > 0)
			sent += taken;
		if (taken != (int)batch)
			break;
	}
	rte_pktmbuf_free_bulk(frames, sent);
	return sent;
}

/* The socket does not bypass the qdisc: radios need its queue, and tcpdump sees the frames. */
static int
open_sender(struct packet_link *self)
{
	struct sockaddr_ll local = {.sll_family = AF_PACKET, .sll_ifindex = self->interface};
	int fd = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0);
	int bytes = SEND_QUEUE_BYTES;

	if (fd < 0)
		return -errno;
	self->queues[self->queue_count++] = (struct packet_queue){&self->ring, fd};
	if (setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &bytes, sizeof(bytes)) < 0)
		setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &bytes, sizeof(bytes));
	return bind(fd, (struct sockaddr *)&local, sizeof(local)) < 0 ? -errno : 0;
}

static void
packet_close(void *context)
{
	struct packet_link *self = context;

	for (unsigned int i = 0; i < self->queue_count; i++)
		close(self->queues[i].send_fd);
	if (self->membership_fd >= 0)
		close(self->membership_fd);
	packet_ring_close(&self->ring);
	free(self);
}

static int
open_sockets(struct packet_link *self, const struct link_setup *setup, struct link *link)
{
	int ret = packet_ring_open(&self->ring, self->interface, datapath_pool(setup->datapath, 0),
				   setup->counters, setup->unicast->count > 0);

	self->filter = (struct packet_filter){
		.fd = self->ring.fd,
		.interface = self->interface,
		.lists_groups = is_virtual_function_driver(ethtool_driver(setup->port->target).s),
	};
	self->membership_fd = socket(AF_INET6, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	*link = (struct link){
		.receive = packet_receive,
		.transmit = packet_transmit,
		.rx_queues = 1,
		.tx_queues = datapath_workers(setup->datapath),
		.multi_segment = true,
		.unfinished_checksums = !self->ring.offloads_known,
	};
	for (unsigned int i = 0; i < link->tx_queues && ret == 0; i++) {
		link->queues[i] = (struct link_queue){&self->queues[i], self->ring.fd};
		ret = open_sender(self);
	}
	return ret;
}

static void
explain(struct config_error *error, const struct port_config *port, int ret)
{
	if (ret == -ENODEV)
		port_error(error, port, "there is no interface \"%s\"; `ip link` lists them",
			   port->target);
	else if (ret == -EMEDIUMTYPE)
		port_error(error, port,
			   "interface \"%s\" has no Ethernet framing; use one that has, such as "
			   "a tap or gretap in place of a tun or gre",
			   port->target);
	else if (ret == -EPERM || ret == -EACCES)
		port_error(
			error, port,
			"no permission to open interface \"%s\"; run as root or with CAP_NET_RAW",
			port->target);
	else
		port_error(error, port, "cannot open interface \"%s\": %s", port->target,
			   strerror(-ret));
}

static void *
packet_open(const struct link_setup *setup, struct link *link, struct config_error *error)
{
	struct kernel_interface interface;
	struct packet_link *self;
	int ret = netlink_get_interface(setup->port->target, &interface);

	if (ret < 0 || !interface.ethernet) {
		explain(error, setup->port, ret < 0 ? ret : -EMEDIUMTYPE);
		return NULL;
	}
	self = calloc(1, sizeof(*self));
	if (self == NULL) {
		explain(error, setup->port, -ENOMEM);
		return NULL;
	}
	self->interface = interface.index;
	radio_watch_init(&self->radio, interface.index);
	ret = open_sockets(self, setup, link);
	if (ret < 0) {
		explain(error, setup->port, ret);
		packet_close(self);
		return NULL;
	}
	return self;
}

/*
 * A switch that snoops MLD forwards LL-MANET-Routers (RFC 5498) only to ports that report the
 * group, so we have the kernel join it. Failure is harmless: it means that the group is joined
 * already, or that IPv6 is off.
 */
static void
join_routers_group(const struct packet_link *self)
{
	struct ipv6_mreq group = {
		.ipv6mr_multiaddr.s6_addr = {0xff, 0x02, [15] = 0x6d},
		.ipv6mr_interface = (unsigned int)self->interface,
	};

	if (self->membership_fd >= 0)
		setsockopt(self->membership_fd, IPPROTO_IPV6, IPV6_JOIN_GROUP, &group,
			   sizeof(group));
}

static int
packet_refresh(void *context, const struct link_setup *setup, struct link_status *status)
{
	struct packet_link *self = context;
	struct kernel_interface interface;
	int ret = netlink_get_interface(setup->port->target, &interface);

	if (ret < 0)
		return ret;
	if (!packet_ring_check(&self->ring, interface.index) ||
	    !packet_ring_set_unicast(&self->ring, setup->unicast->count > 0))
		return -ENODEV;
	atomic_store_explicit(&self->ring.mtu, interface.mtu, memory_order_relaxed);
	if (setup->port->role == PORT_MESH)
		join_routers_group(self);
	packet_filter_apply(&self->filter, setup, status);
	radio_watch_refresh(&self->radio, &interface);
	if (status->warning == NULL)
		status->warning = radio_warning(&self->radio.settings, setup->port);
	return netlink_get_status(&interface, status);
}

static bool
packet_check(void *context)
{
	struct packet_link *self = context;

	return !packet_ring_check(&self->ring, self->interface) || radio_watch_check(&self->radio);
}

const struct link_driver af_packet_driver = {
	.name = "af_packet",
	.open = packet_open,
	.close = packet_close,
	.refresh = packet_refresh,
	.check = packet_check,
};
