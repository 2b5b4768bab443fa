/* SPDX-License-Identifier: BSD-3-Clause */

/* A DPDK device's life as a link: attached with any members, started, followed and let go. */

#include "app/odmrpd/port/dpdk/device.h"

#include <errno.h>
#include <stdlib.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/dpdk/device_events.h"
#include "app/odmrpd/port/dpdk/device_filter.h"
#include "app/odmrpd/port/dpdk/memory.h"
#include "app/odmrpd/port/dpdk/pci_failure.h"

struct device_link {
	struct ethdev ethdev;
	struct pci_nics nics;
	struct ethdev members[MAX_NICS]; /* of a bond, which starts and stops them itself */
	struct device_events events;
	struct device_filter filter;
	struct datapath *datapath;
	unsigned int reserved_buffers;
	struct link_counters *counters;
	const char *warning; /* from pci_warning() */
	bool carrier;	     /* as device_refresh() last reported it */
};

static void
device_close(void *context)
{
	struct device_link *self = context;
	enum device_health health = device_events_poll(&self->events);

	device_events_ignore(&self->events);
	if (health == DEVICE_SOUND)
		device_filter_close(&self->filter, &self->ethdev);
	if (health == DEVICE_NEEDS_RESET)
		ethdev_reset(&self->ethdev);
	else
		ethdev_detach(&self->ethdev);
	for (unsigned int i = 0; i < MAX_NICS; i++)
		ethdev_detach(&self->members[i]);
	datapath_release_buffers(self->datapath, self->reserved_buffers);
	free(self);
}

static int
attach_one(struct ethdev *ethdev, const char *devargs, const struct link_setup *setup,
	   struct config_error *error)
{
	const struct port_config *port = setup->port;
	uint32_t log_level = rte_log_get_global_level();
	struct pci_nic nic;
	int ret;

	/* A NIC can stay away for long, and DPDK would repeat its complaints at every try. */
	if (setup->failed_before)
		rte_log_set_global_level(RTE_LOG_CRIT);
	ret = ethdev_attach(ethdev, devargs);
	rte_log_set_global_level(log_level);

	if (ret == -EEXIST)
		port_error(error, port,
			   "device \"%s\" is open already under another spelling; ports that share "
			   "a device must name it alike, and new arguments need a restart",
			   devargs);
	else if (ret < 0 && pci_nic_parse(&nic, devargs))
		pci_explain_failure(error, port, &nic, ret);
	else if (ret < 0)
		port_error(
			error, port,
			"DPDK cannot attach device \"%s\"; check its name and arguments, and that "
			"its driver is installed",
			devargs);
	return ret;
}

static int
attach(struct device_link *self, const struct link_setup *setup, struct config_error *error)
{
	self->nics = pci_nics_of(setup->port->target);
	for (unsigned int i = 0; i < self->nics.count; i++) {
		const struct pci_nic *nic = &self->nics.items[i];

		if (self->nics.are_members &&
		    attach_one(&self->members[i], nic->address, setup, error) < 0)
			return -1;
		if (self->warning == NULL)
			self->warning = pci_warning(nic);
	}
	return attach_one(&self->ethdev, setup->port->target, setup, error);
}

static int
check_mtu(const struct device_link *self, const struct link_setup *setup,
	  struct config_error *error)
{
	const struct rte_eth_dev_info *info = &self->ethdev.info;

	if (setup->mtu == 0 || (setup->mtu >= info->min_mtu && setup->mtu <= info->max_mtu))
		return 0;
	port_error(error, setup->port, "device \"%s\" takes an mtu from %u to %u, and not %u",
		   setup->port->target, info->min_mtu, info->max_mtu, setup->mtu);
	return -1;
}

/* Too few buffers are no reason to refuse: they run out only while many queues are full at once. */
static void
reserve_buffers(struct device_link *self, const struct link_setup *setup)
{
	unsigned int members = self->nics.are_members ? self->nics.count : 0;

	/* A bond's queues are those of its members. */
	for (unsigned int i = 0; i < members; i++)
		self->reserved_buffers += ethdev_queue_buffers(&self->members[i], setup->mtu);
	if (members == 0)
		self->reserved_buffers = ethdev_queue_buffers(&self->ethdev, setup->mtu);
	if (!datapath_reserve_buffers(self->datapath, self->reserved_buffers))
		log_line(
			RTE_LOG_WARNING,
			"port %s: DPDK has too little memory for more buffers, so they may run out under load; %s",
			setup->port->name, memory_cure());
}

/*
 * A device does not say which numbers of queues it takes: vmxnet3, for one, wants a power of two.
 * So after a failure we try the next lower such number, down to one queue.
 */
static int
start(struct device_link *self, const struct link_setup *setup, struct link *link,
      struct config_error *error)
{
	unsigned int workers = datapath_workers(setup->datapath);
	struct ethdev_params params = {
		.workers = workers,
		.queues = workers,
		.mtu = setup->mtu,
		.tagged = !vlan_set_is_empty(&setup->vlans),
	};
	const char *step;
	int ret;

	reserve_buffers(self, setup);
	for (unsigned int i = 0; i < workers; i++)
		params.pools[i] = datapath_pool(setup->datapath, i);
	while ((ret = ethdev_start(&self->ethdev, &params, link, &step)) < 0 &&
	       RTE_MAX(link->rx_queues, link->tx_queues) > 1)
		params.queues = rte_align32prevpow2(RTE_MAX(link->rx_queues, link->tx_queues) - 1U);
	if (ret == -ENOMEM)
		port_error(
			error, setup->port,
			"DPDK has too little memory for the queues of device \"%s\"; %s, and raise any datapath.buffers",
			setup->port->target, memory_cure());
	else if (ret < 0)
		port_error(error, setup->port, "device \"%s\" fails to %s (%s)",
			   setup->port->target, step, strerror(-ret));
	else if (params.queues < workers)
		log_line(RTE_LOG_NOTICE,
			 "port %s: the device refused a queue for each of %u workers, and has %u",
			 setup->port->name, workers, params.queues);
	return ret;
}

static void *
device_open(const struct link_setup *setup, struct link *link, struct config_error *error)
{
	struct device_link *self = calloc(1, sizeof(*self));

	if (self == NULL) {
		port_error(error, setup->port, "out of memory");
		return NULL;
	}
	self->datapath = setup->datapath;
	self->counters = setup->counters;
	if (attach(self, setup, error) < 0 || check_mtu(self, setup, error) < 0 ||
	    start(self, setup, link, error) < 0) {
		device_close(self);
		return NULL;
	}
	device_events_watch(&self->events, self->ethdev.id, &self->nics, setup->event_fd);
	device_filter_open(&self->filter, &self->ethdev);
	return self;
}

static bool
has_carrier(const struct device_link *self)
{
	struct rte_eth_link link;

	return rte_eth_link_get_nowait(self->ethdev.id, &link) == 0 &&
	       link.link_status == RTE_ETH_LINK_UP;
}

static int
device_refresh(void *context, const struct link_setup *setup, struct link_status *status)
{
	struct device_link *self = context;
	enum device_health health = device_events_poll(&self->events);
	struct rte_ether_addr mac;
	int ret;

	if (health != DEVICE_SOUND) {
		log_line(RTE_LOG_WARNING, "port %s: the device %s", setup->port->name,
			 health == DEVICE_REMOVED ? "has gone" : "was reset, and is set up again");
		return -ENODEV;
	}
	ret = rte_eth_macaddr_get(self->ethdev.id, &mac);
	if (ret < 0)
		return ret;
	memcpy(status->mac, mac.addr_bytes, MAC_LEN);
	device_filter_apply(&self->filter, &self->ethdev, setup, status);
	if (self->warning != NULL)
		status->warning = self->warning;
	self->carrier = has_carrier(self);
	status->carrier = self->carrier;
	return rte_eth_dev_get_mtu(self->ethdev.id, &status->mtu);
}

static bool
device_check(void *context)
{
	struct device_link *self = context;

	if (device_events_poll(&self->events) != DEVICE_SOUND)
		return true;
	ethdev_count(&self->ethdev, self->counters);
	return has_carrier(self) != self->carrier;
}

static uint16_t
device_ethdev(const void *context)
{
	const struct device_link *self = context;

	return self->ethdev.id;
}

const struct link_driver device_driver = {
	.name = "dpdk",
	.open = device_open,
	.close = device_close,
	.refresh = device_refresh,
	.check = device_check,
	.ethdev = device_ethdev,
};
