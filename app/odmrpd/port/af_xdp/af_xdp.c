/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A Linux interface through net_af_xdp. XDP cannot give one frame to both us and the kernel, so
 * it takes only data, and an af_packet link beside it shares whatever the program passes on.
 *
 * net_af_xdp lends its whole pool to the kernel and does not return the buffers when it closes.
 * So each queue has a pool of its own, whose buffers never leave this file.
 */

#include "app/odmrpd/port/af_xdp/af_xdp.h"

#include <errno.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/af_packet/af_packet.h"
#include "app/odmrpd/port/af_xdp/xdp_filter.h"
#include "app/odmrpd/port/af_xdp/xdp_pool.h"
#include "app/odmrpd/port/af_xdp/xdp_program.h"
#include "app/odmrpd/port/af_xdp/xdp_sockets.h"
#include "app/odmrpd/port/dpdk/ethdev.h"
#include "app/odmrpd/port/kernel/ethtool.h"
#include "lib/datapath/frame.h"

#define SEND_BATCH 64
#define DEVARGS_SIZE 160

struct xdp_queue {
	struct xdp_link *link;
	unsigned int index;
	struct rte_mempool *own_pool;
	struct rte_mempool *worker_pool;
};

struct xdp_link {
	void *packet; /* the `self` of the af_packet link, whose calls are in `slow` */
	struct link slow;
	struct ethdev ethdev;
	struct link fast;
	fd_set sockets;
	int claim_fd;
	struct link_counters *counters;
	struct xdp_queue queues[LINK_MAX_QUEUES];
};

static uint16_t
xdp_receive(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct xdp_queue *queue = context;
	const struct xdp_link *self = queue->link;
	uint16_t received = 0;
	uint16_t end;

	/* The packet socket gets half a burst at most, so neither path can starve the other. */
	if (queue->index == 0)
		received =
			self->slow.receive(self->slow.queues[0].context, frames, (count + 1) / 2);
	end = received + self->fast.receive(self->fast.queues[queue->index].context,
					    frames + received, count - received);
	for (uint16_t i = received; i < end; i++) {
		struct rte_mbuf *lent = frames[i];

		frames[received] = frame_copy_in(queue->worker_pool,
						 rte_pktmbuf_mtod(lent, uint8_t *), lent->data_len);
		if (frames[received] != NULL)
			received++;
		else
			link_count(self->counters, LINK_RX_NO_BUFFER, 1);
		rte_pktmbuf_free(lent);
	}
	return received;
}

/* Sends frames up to the first that is too long for XDP. */
static uint16_t
transmit_short(const struct xdp_queue *queue, struct rte_mbuf **frames, uint16_t count)
{
	const struct link *fast = &queue->link->fast;
	struct rte_mbuf *copies[SEND_BATCH];
	uint16_t made;
	uint16_t sent;

	for (made = 0; made < count && made < SEND_BATCH; made++) {
		if (frames[made]->pkt_len > XDP_FILTER_MAX_FRAME)
			break;
		copies[made] = rte_pktmbuf_copy(frames[made], queue->own_pool, 0, UINT32_MAX);
		if (copies[made] == NULL)
			break;
	}
	sent = fast->transmit(fast->queues[queue->index].context, copies, made);
	rte_pktmbuf_free_bulk(copies + sent, made - sent);
	rte_pktmbuf_free_bulk(frames, sent);
	return sent;
}

static uint16_t
xdp_transmit(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct xdp_queue *queue = context;
	const struct link *slow = &queue->link->slow;
	uint16_t sent = 0;
	uint16_t taken = 1;

	for (; sent < count && taken != 0; sent += taken) {
		if (frames[sent]->pkt_len > XDP_FILTER_MAX_FRAME)
			taken = slow->transmit(slow->queues[queue->index].context, frames + sent,
					       1);
		else
			taken = transmit_short(queue, frames + sent, count - sent);
	}
	return sent;
}

static int
start_device(struct xdp_link *self, const char *name, const struct ethdev_params *params)
{
	int program = xdp_program_file();
	char devargs[DEVARGS_SIZE];
	const char *step;
	int ret;

	if (program < 0)
		return program;
	snprintf(devargs, sizeof(devargs),
		 "net_af_xdp_if%u,iface=%s,queue_count=%u,xdp_prog=/proc/self/fd/%d",
		 if_nametoindex(name), name, params->workers, program);
	xdp_sockets_list(&self->sockets);
	ret = ethdev_attach(&self->ethdev, devargs);
	/* That is how DPDK answers for a name that no driver knows. */
	if (ret == -EFAULT)
		ret = -ENOPKG;
	if (ret == 0)
		ret = ethdev_start(&self->ethdev, params, &self->fast, &step);
	xdp_sockets_since(&self->sockets);
	close(program);
	return ret;
}

static int
start(struct xdp_link *self, const struct link_setup *setup, struct link *link)
{
	const char *name = setup->port->target;
	unsigned int interface = if_nametoindex(name);
	struct ethdev_params params = {0};

	self->claim_fd = xdp_program_claim((int)interface);
	if (self->claim_fd < 0)
		return self->claim_fd;
	params.workers = RTE_MIN(ethtool_queue_pairs(name), datapath_workers(setup->datapath));
	*link = (struct link){
		.receive = xdp_receive,
		.transmit = xdp_transmit,
		.rx_queues = params.workers,
		.tx_queues = params.workers,
		.multi_segment = true,
		.unfinished_checksums = true,
	};
	for (unsigned int i = 0; i < params.workers; i++) {
		struct rte_mempool *pool = datapath_pool(setup->datapath, i);

		params.pools[i] = xdp_pool_create(interface, i, pool->socket_id);
		if (params.pools[i] == NULL)
			return -ENOMEM;
		self->queues[i] = (struct xdp_queue){self, i, params.pools[i], pool};
		link->queues[i] = (struct link_queue){&self->queues[i], -1};
	}
	params.queues = params.workers;
	return start_device(self, name, &params);
}

static void
xdp_close(void *context)
{
	struct xdp_link *self = context;

	ethdev_detach(&self->ethdev);
	xdp_sockets_close(&self->sockets);
	for (unsigned int i = 0; i < LINK_MAX_QUEUES; i++)
		rte_mempool_free(self->queues[i].own_pool);
	if (self->claim_fd >= 0)
		close(self->claim_fd);
	af_packet_driver.close(self->packet);
	free(self);
}

static const char *
cause_and_cure(int ret)
{
	switch (-ret) {
	case EBUSY:
		return "another daemon or XDP program has it; stop that";
	case EINPROGRESS:
		return "DPDK is still closing a device that has gone; wait a minute";
	case ENOPKG:
		return "DPDK has no net_af_xdp driver; install it (Debian's librte-net-af-xdp*)";
	case ENOMEM:
		return "there is too little memory, or too little may be locked; raise that limit";
	default:
		return "it needs root outside any user namespace, lockable memory and an MTU that "
		       "the interface allows with XDP; provide those";
	}
}

static void *
xdp_open(const struct link_setup *setup, struct link *link, struct config_error *error)
{
	const struct port_config *port = setup->port;
	struct xdp_link *self = calloc(1, sizeof(*self));
	int ret;

	if (self == NULL) {
		port_error(error, port, "out of memory");
		return NULL;
	}
	self->counters = setup->counters;
	self->packet = af_packet_driver.open(setup, &self->slow, error);
	if (self->packet == NULL) {
		free(self);
		return NULL;
	}
	ret = start(self, setup, link);
	if (ret == 0) {
		if (ethtool_strips_vlan_tags(port->target))
			log_line(RTE_LOG_WARNING,
				 "%s strips VLAN tags before XDP sees them; if it carries any, run "
				 "`ethtool -K %s rxvlan off`",
				 port->target, port->target);
		return self;
	}
	port_error(error, port, "cannot use AF_XDP on \"%s\": %s, or use driver \"af_packet\"",
		   port->target, cause_and_cure(ret));
	xdp_close(self);
	return NULL;
}

static int
xdp_refresh(void *context, const struct link_setup *setup, struct link_status *status)
{
	const struct xdp_link *self = context;

	return af_packet_driver.refresh(self->packet, setup, status);
}

static bool
xdp_check(void *context)
{
	struct xdp_link *self = context;

	ethdev_count(&self->ethdev, self->counters);
	return af_packet_driver.check(self->packet);
}

static uint16_t
xdp_ethdev(const void *context)
{
	const struct xdp_link *self = context;

	return self->ethdev.id;
}

const struct link_driver af_xdp_driver = {
	.name = "af_xdp",
	.open = xdp_open,
	.close = xdp_close,
	.refresh = xdp_refresh,
	.check = xdp_check,
	.ethdev = xdp_ethdev,
};
