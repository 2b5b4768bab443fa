/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/ethdev.h"

#include <errno.h>
#include <stdlib.h>

#include <rte_dev.h>

#include "app/odmrpd/port/dpdk/ethdev_rss.h"

#define DESCRIPTORS (LINK_QUEUE_BUFFERS / 2)
#define FRAME_OVERHEAD (RTE_ETHER_HDR_LEN + RTE_VLAN_HLEN + RTE_ETHER_CRC_LEN)

static bool attached[RTE_MAX_ETHPORTS];

static uint16_t
find(const char *devargs)
{
	struct rte_dev_iterator iterator;
	uint16_t id;

	if (rte_eth_iterator_init(&iterator, devargs) < 0)
		return RTE_MAX_ETHPORTS;
	id = rte_eth_iterator_next(&iterator);
	/* The iterator cleans up by itself only at its end. */
	if (id != RTE_MAX_ETHPORTS)
		rte_eth_iterator_cleanup(&iterator);
	return id;
}

int
ethdev_attach(struct ethdev *ethdev, const char *devargs)
{
	uint16_t id = find(devargs);

	if (id == RTE_MAX_ETHPORTS && rte_dev_probe(devargs) == 0)
		id = find(devargs);
	if (id == RTE_MAX_ETHPORTS)
		return -ENODEV;
	if (attached[id])
		return -EBUSY;
	attached[id] = true;
	ethdev->attached = true;
	ethdev->id = id;
	return rte_eth_dev_info_get(id, &ethdev->info);
}

void
ethdev_detach(struct ethdev *ethdev)
{
	struct rte_device *device = ethdev->info.device;

	if (!ethdev->attached)
		return;
	if (ethdev->started)
		rte_eth_dev_stop(ethdev->id);
	rte_eth_dev_close(ethdev->id);
	attached[ethdev->id] = false;
	/* One device can have several ports. */
	if (device != NULL && rte_eth_find_next_of(0, device) == RTE_MAX_ETHPORTS)
		rte_dev_remove(device);
}

static uint16_t
ethdev_receive(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct ethdev_queue *queue = context;

	return rte_eth_rx_burst(queue->device, queue->index, frames, count);
}

static uint16_t
ethdev_transmit(void *context, struct rte_mbuf **frames, uint16_t count)
{
	const struct ethdev_queue *queue = context;

	return rte_eth_tx_burst(queue->device, queue->index, frames, count);
}

static bool
driven_by(const struct ethdev *ethdev, const char *driver)
{
	return strncmp(ethdev->info.driver_name, driver, strlen(driver)) == 0;
}

static void
describe(struct ethdev *ethdev, unsigned int workers, struct link *link)
{
	const struct rte_eth_dev_info *info = &ethdev->info;
	/* memif offers many queues, but only those that its peer also set up will work. */
	unsigned int wanted = driven_by(ethdev, "net_memif") ? 1 : workers;

	*link = (struct link){
		.receive = ethdev_receive,
		.transmit = ethdev_transmit,
		.rx_queues = RTE_MIN(wanted, (unsigned int)info->max_rx_queues),
		.tx_queues = RTE_MIN(wanted, (unsigned int)info->max_tx_queues),
		/* net_null and net_pcap take chained mbufs without advertising it. */
		.multi_segment = (info->tx_offload_capa & RTE_ETH_TX_OFFLOAD_MULTI_SEGS) != 0 ||
				 driven_by(ethdev, "net_null") || driven_by(ethdev, "net_pcap"),
		/* These devices can carry a kernel's frames, whose checksums are left to a NIC. */
		.unfinished_checksums = info->if_index != 0 || driven_by(ethdev, "net_virtio") ||
					driven_by(ethdev, "net_vhost"),
	};
	for (unsigned int i = 0; i < wanted; i++) {
		ethdev->queues[i] = (struct ethdev_queue){ethdev->id, (uint16_t)i};
		link->queues[i] = (struct link_queue){&ethdev->queues[i], -1};
	}
}

/* MBUF_FAST_FREE must stay off, because our frames share segments and come from several pools. */
static int
configure(const struct ethdev *ethdev, const struct ethdev_params *params, const struct link *link)
{
	const struct rte_eth_dev_info *info = &ethdev->info;
	uint32_t room = rte_pktmbuf_data_room_size(params->pools[0]) - RTE_PKTMBUF_HEADROOM;
	struct rte_eth_conf conf = {
		.rxmode.mtu = params->mtu,
		.txmode.offloads = info->tx_offload_capa & RTE_ETH_TX_OFFLOAD_MULTI_SEGS,
		.intr_conf.lsc = (*info->dev_flags & RTE_ETH_DEV_INTR_LSC) != 0,
	};

	if (params->mtu + FRAME_OVERHEAD > room)
		conf.rxmode.offloads = info->rx_offload_capa & RTE_ETH_RX_OFFLOAD_SCATTER;
	if (link->rx_queues > 1)
		ethdev_rss_request(info, &conf);
	return rte_eth_dev_configure(ethdev->id, link->rx_queues, link->tx_queues, &conf);
}

/* Descriptors lie on the device's NUMA node, and buffers on that of the queue's worker. */
static int
set_up_queues(uint16_t id, const struct ethdev_params *params, const struct link *link)
{
	unsigned int node = (unsigned int)rte_eth_dev_socket_id(id);
	uint16_t rx_descriptors = DESCRIPTORS;
	uint16_t tx_descriptors = DESCRIPTORS;
	int ret = rte_eth_dev_adjust_nb_rx_tx_desc(id, &rx_descriptors, &tx_descriptors);

	for (uint16_t i = 0; i < link->rx_queues && ret == 0; i++)
		ret = rte_eth_rx_queue_setup(id, i, rx_descriptors, node, NULL, params->pools[i]);
	for (uint16_t i = 0; i < link->tx_queues && ret == 0; i++)
		ret = rte_eth_tx_queue_setup(id, i, tx_descriptors, node, NULL);
	return ret;
}

int
ethdev_start(struct ethdev *ethdev, const struct ethdev_params *params, struct link *link,
	     const char **step)
{
	int ret;

	describe(ethdev, params->workers, link);
	*step = "be configured; check mtu against its limits";
	ret = configure(ethdev, params, link);
	if (ret < 0)
		return ret;
	*step = "set up its queues; it may need more memory or datapath.buffers";
	ret = set_up_queues(ethdev->id, params, link);
	if (ret < 0)
		return ret;
	*step = "start; check its arguments, and that any peer of its is running";
	ret = rte_eth_dev_start(ethdev->id);
	if (ret < 0)
		return ret;
	ethdev->started = true;
	if (link->rx_queues > 1)
		ethdev_rss_spread(ethdev->id, &ethdev->info, params->workers, link->rx_queues);
	return 0;
}

/* What a device's counter has gained. A counter that fell has been reset to 0 meanwhile. */
static uint64_t
rise(uint64_t before, uint64_t now)
{
	return now >= before ? now - before : now;
}

void
ethdev_count(struct ethdev *ethdev, struct link_counters *counters)
{
	const struct rte_eth_stats *before = &ethdev->counted;
	struct rte_eth_stats now;

	if (rte_eth_stats_get(ethdev->id, &now) != 0)
		return;
	link_count(counters, LINK_RX_OVERRUN, rise(before->imissed, now.imissed));
	link_count(counters, LINK_RX_NO_BUFFER, rise(before->rx_nombuf, now.rx_nombuf));
	link_count(counters, LINK_RX_ERROR, rise(before->ierrors, now.ierrors));
	ethdev->counted = now;
}

void
ethdev_xstats(uint16_t id, link_xstat_fn *visit, void *context)
{
	int count = rte_eth_xstats_get_names(id, NULL, 0);
	struct rte_eth_xstat_name *names;
	struct rte_eth_xstat *values;

	if (count <= 0)
		return;
	names = calloc((size_t)count, sizeof(*names));
	values = calloc((size_t)count, sizeof(*values));
	if (names != NULL && values != NULL &&
	    rte_eth_xstats_get_names(id, names, (unsigned int)count) == count &&
	    rte_eth_xstats_get(id, values, (unsigned int)count) == count) {
		for (int i = 0; i < count; i++)
			visit(context, names[values[i].id].name, values[i].value);
	}
	free(names);
	free(values);
}
