/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/ethdev.h"

#include <errno.h>
#include <net/if.h>
#include <stdlib.h>

#include <rte_bus.h>
#include <rte_dev.h>
#include <rte_devargs.h>

#include "app/odmrpd/port/dpdk/departure.h"
#include "app/odmrpd/port/dpdk/ethdev_rss.h"
#include "app/odmrpd/port/kernel/netlink.h"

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

bool
ethdev_driven_by(const struct ethdev *ethdev, const char *driver)
{
	return strncmp(ethdev->info.driver_name, driver, strlen(driver)) == 0;
}

/* Whether it is software alone. Some hardware, such as mlx5, has a kernel interface too. */
static bool
is_virtual(const struct ethdev *ethdev)
{
	return strcmp(rte_bus_name(rte_dev_bus(ethdev->info.device)), "vdev") == 0;
}

int
ethdev_attach(struct ethdev *ethdev, const char *devargs)
{
	uint16_t id;
	int ret = 0;

	if (departures_finish(false))
		return -EINPROGRESS;
	id = find(devargs);
	if (id == RTE_MAX_ETHPORTS) {
		ret = rte_dev_probe(devargs);
		id = ret == 0 ? find(devargs) : RTE_MAX_ETHPORTS;
	}
	if (id == RTE_MAX_ETHPORTS)
		return ret < 0 && ret != -EEXIST ? ret : -ENODEV;
	if (attached[id])
		return -EEXIST;
	attached[id] = true;
	ethdev->attached = true;
	ethdev->id = id;
	ret = rte_eth_dev_info_get(id, &ethdev->info);
	if (ret < 0 || !ethdev_driven_by(ethdev, "net_bonding"))
		return ret;
	/* A bond reads its arguments when it is first configured, and only then knows its limits.
	 */
	ret = rte_eth_dev_configure(id, 1, 1, &(struct rte_eth_conf){0});
	return ret < 0 ? ret : rte_eth_dev_info_get(id, &ethdev->info);
}

/* A bond would trust the interrupt of a member that claims to have one, and no call says not to. */
void
ethdev_have_carrier_polled(const struct ethdev *ethdev)
{
	*(uint32_t *)ethdev->info.dev_flags &= ~RTE_ETH_DEV_INTR_LSC;
}

void
ethdev_reset(struct ethdev *ethdev)
{
	if (rte_eth_dev_reset(ethdev->id) == 0)
		attached[ethdev->id] = false;
	else
		ethdev_detach(ethdev);
}

void
ethdev_close(struct ethdev *ethdev)
{
	if (!ethdev->attached || ethdev->closed)
		return;
	ethdev->closed = true;
	if (ethdev->started)
		rte_eth_dev_stop(ethdev->id);
	rte_eth_dev_close(ethdev->id);
}

void
ethdev_detach(struct ethdev *ethdev)
{
	struct rte_device *device = ethdev->info.device;

	if (!ethdev->attached)
		return;
	ethdev_close(ethdev);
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

/*
 * A bond sends its LACP frames only from within a transmit call, and needs one every 100 ms. A
 * worker polls its receive queue more often than that, and owns the transmit queue of that number.
 */
static uint16_t
lacp_receive(void *context, struct rte_mbuf **frames, uint16_t count)
{
	ethdev_transmit(context, frames, 0);
	return ethdev_receive(context, frames, count);
}

/*
 * These offer queues that may not work. Those of memif need the peer to have set them up too, and
 * e1000's driver claims two for every chip, though many have one.
 */
static bool
has_one_sure_queue(const struct ethdev *ethdev)
{
	return ethdev_driven_by(ethdev, "net_memif") || ethdev_driven_by(ethdev, "net_e1000_em");
}

static bool
runs_lacp(const struct ethdev *ethdev)
{
	const struct rte_devargs *devargs = rte_dev_devargs(ethdev->info.device);

	return ethdev_driven_by(ethdev, "net_bonding") && devargs != NULL &&
	       devargs->args != NULL && strstr(devargs->args, "mode=4") != NULL;
}

static void
describe(struct ethdev *ethdev, unsigned int queues, struct link *link)
{
	const struct rte_eth_dev_info *info = &ethdev->info;
	unsigned int wanted = has_one_sure_queue(ethdev) ? 1 : queues;

	*link = (struct link){
		.receive = ethdev_receive,
		.transmit = ethdev_transmit,
		.rx_queues = RTE_MIN(wanted, (unsigned int)info->max_rx_queues),
		.tx_queues = RTE_MIN(wanted, (unsigned int)info->max_tx_queues),
		/* These two take chained buffers without saying so. */
		.multi_segment = (info->tx_offload_capa & RTE_ETH_TX_OFFLOAD_MULTI_SEGS) != 0 ||
				 ethdev_driven_by(ethdev, "net_null") ||
				 ethdev_driven_by(ethdev, "net_pcap"),
		/* These can get a kernel's own frames, whose checksums may be left to an offload.
		 */
		.unfinished_checksums = (info->if_index != 0 && is_virtual(ethdev)) ||
					ethdev_driven_by(ethdev, "net_virtio") ||
					ethdev_driven_by(ethdev, "net_vhost"),
	};
	if (runs_lacp(ethdev)) {
		link->receive = lacp_receive;
		link->rx_queues = RTE_MIN(link->rx_queues, link->tx_queues);
		link->tx_queues = link->rx_queues;
	}
	for (unsigned int i = 0; i < wanted; i++) {
		ethdev->queues[i] = (struct ethdev_queue){ethdev->id, (uint16_t)i};
		link->queues[i] = (struct link_queue){&ethdev->queues[i], -1};
	}
}

uint32_t
ethdev_choose_mtu(const struct ethdev *ethdev, uint32_t configured)
{
	struct kernel_interface interface;
	char name[IF_NAMESIZE];
	uint16_t mtu = RTE_ETHER_MTU;

	if (configured != 0 || is_virtual(ethdev))
		return configured;
	if (if_indextoname(ethdev->info.if_index, name) != NULL &&
	    netlink_get_interface(name, &interface) == 0)
		return interface.mtu;
	rte_eth_dev_get_mtu(ethdev->id, &mtu);
	return mtu;
}

static bool
needs_scatter(uint32_t mtu)
{
	return mtu + FRAME_OVERHEAD > RTE_MBUF_DEFAULT_DATAROOM;
}

unsigned int
ethdev_queue_buffers(const struct ethdev *ethdev, uint32_t mtu)
{
	uint16_t rx = DESCRIPTORS;
	uint16_t tx = DESCRIPTORS;
	unsigned int rings = 1;

	rte_eth_dev_adjust_nb_rx_tx_desc(ethdev->id, &rx, &tx);
	/* These fill further rings with buffers, for the later parts of long frames. */
	if (ethdev_driven_by(ethdev, "net_vmxnet3"))
		rings = 2;
	else if (ethdev_driven_by(ethdev, "net_bnxt") &&
		 needs_scatter(ethdev_choose_mtu(ethdev, mtu)))
		rings = 5;
	return rings * rx + tx;
}

static int
configure(const struct ethdev *ethdev, const struct ethdev_params *params, const struct link *link)
{
	const struct rte_eth_dev_info *info = &ethdev->info;
	/*
	 * Not RTE_ETH_TX_OFFLOAD_MBUF_FAST_FREE: our frames share segments, from several pools.
	 * Nor intr_conf.lsc: DPDK would then trust an interrupt that some NICs never raise, and
	 * answer each question about the carrier from its cache. A bond is the exception, since
	 * it polls its members on another thread, and two readers of one PHY disturb each other.
	 */
	struct rte_eth_conf conf = {
		.rxmode.mtu = ethdev_choose_mtu(ethdev, params->mtu),
		.txmode.offloads = info->tx_offload_capa & RTE_ETH_TX_OFFLOAD_MULTI_SEGS,
		.intr_conf.lsc = ethdev_driven_by(ethdev, "net_bonding"),
		.intr_conf.rmv = (*info->dev_flags & RTE_ETH_DEV_INTR_RMV) != 0,
	};
	int ret;

	if (needs_scatter(conf.rxmode.mtu))
		conf.rxmode.offloads |= info->rx_offload_capa & RTE_ETH_RX_OFFLOAD_SCATTER;
	if (params->tagged)
		conf.rxmode.offloads |= info->rx_offload_capa & RTE_ETH_RX_OFFLOAD_VLAN_FILTER;
	if (link->rx_queues > 1)
		ethdev_rss_request(info, &conf);
	ret = rte_eth_dev_configure(ethdev->id, link->rx_queues, link->tx_queues, &conf);
	if (ret < 0 || is_virtual(ethdev))
		return ret;
	/* ena ignores rxmode.mtu. On a virtual device this would change a kernel interface. */
	ret = rte_eth_dev_set_mtu(ethdev->id, (uint16_t)conf.rxmode.mtu);
	return ret == -ENOTSUP || params->mtu == 0 ? 0 : ret;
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

	describe(ethdev, params->queues, link);
	*step = params->mtu != 0 ? "be configured; it may not take that mtu" : "be configured";
	ret = configure(ethdev, params, link);
	if (ret < 0)
		return ret;
	*step = "set up its queues";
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
