/* SPDX-License-Identifier: BSD-3-Clause */

/* A DPDK device's life as a link: attached with any members, started, followed and let go. */

#include "app/odmrpd/port/dpdk/device.h"

#include <errno.h>
#include <stdlib.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/dpdk/departure.h"
#include "app/odmrpd/port/dpdk/device_events.h"
#include "app/odmrpd/port/dpdk/device_filter.h"
#include "app/odmrpd/port/dpdk/memory.h"
#include "app/odmrpd/port/dpdk/pci_failure.h"

/* One DPDK device: the one that a port names, or a member of the bond that it names. */
struct part {
	struct ethdev ethdev;
	const struct pci_nic *nic; /* NULL for a device on another bus */
	struct device_events events;
	struct device_filter filter;
};

struct device_link {
	struct pci_nics nics;
	struct part named;
	struct part members[MAX_NICS]; /* the bond starts and stops them itself */
	/* What has the queues and the filters: the members if there are any, or else `named`. */
	struct part *hardware;
	unsigned int hardware_count;
	struct departure departure;
	struct datapath *datapath;
	unsigned int reserved_buffers;
	struct link_counters *counters;
	const char *warning; /* from pci_warning() */
	bool carrier;	     /* as device_refresh() last reported it */
};

static enum device_health
health_of(const struct device_link *self)
{
	enum device_health health = DEVICE_SOUND;

	for (unsigned int i = 0; i < self->hardware_count && health == DEVICE_SOUND; i++)
		health = device_events_poll(&self->hardware[i].events);
	return health;
}

static void
release(struct part *part)
{
	if (part->events.needs_reset && !part->ethdev.closed)
		ethdev_reset(&part->ethdev);
	else
		ethdev_detach(&part->ethdev);
}

static void
release_all(struct departure *departure)
{
	struct device_link *self = CONTAINER_OF(departure, struct device_link, departure);

	release(&self->named);
	for (unsigned int i = 0; i < MAX_NICS; i++)
		release(&self->members[i]);
	datapath_release_buffers(self->datapath, self->reserved_buffers);
	free(self);
}

static void
close_all(struct departure *departure)
{
	struct device_link *self = CONTAINER_OF(departure, struct device_link, departure);

	ethdev_close(&self->named.ethdev);
	for (unsigned int i = 0; i < MAX_NICS; i++)
		ethdev_close(&self->members[i].ethdev);
}

static void
device_close(void *context)
{
	struct device_link *self = context;
	enum device_health health = health_of(self);

	device_events_ignore(&self->named.events);
	for (unsigned int i = 0; i < MAX_NICS; i++)
		device_events_ignore(&self->members[i].events);
	if (health == DEVICE_SOUND)
		device_filter_close(&self->named.filter, &self->named.ethdev);
	self->departure = (struct departure){.close = close_all, .finish = release_all};
	if (health == DEVICE_REMOVED)
		departure_begin(&self->departure);
	else
		release_all(&self->departure);
}

static int
attach_part(struct part *part, const char *devargs, const struct link_setup *setup,
	    struct config_error *error)
{
	uint32_t log_level = rte_log_get_global_level();
	int ret;

	/* A NIC can stay away for long, and DPDK would repeat its complaints at every try. */
	if (setup->keeps_failing)
		rte_log_set_global_level(RTE_LOG_CRIT);
	ret = ethdev_attach(&part->ethdev, devargs);
	rte_log_set_global_level(log_level);

	if (ret == 0)
		device_events_watch(&part->events, part->ethdev.id, part->nic, setup->event_fd);
	else if (ret == -EEXIST)
		port_error(error, setup->port,
			   "device \"%s\" is open already under another spelling; ports that share "
			   "a device must name it alike, and new arguments need a restart",
			   devargs);
	else if (ret == -EINPROGRESS)
		port_error(error, setup->port,
			   "DPDK is still closing a device that has gone, which can take a minute");
	else if (part->nic != NULL)
		pci_explain_failure(error, setup->port, part->nic, ret);
	else
		port_error(
			error, setup->port,
			"DPDK cannot attach device \"%s\"; check its name and arguments, and that "
			"its driver is installed",
			devargs);
	return ret;
}

static int
attach(struct device_link *self, const struct link_setup *setup, struct config_error *error)
{
	self->nics = pci_nics_of(setup->port->target);
	self->hardware = self->nics.are_members ? self->members : &self->named;
	self->hardware_count = RTE_MAX(self->nics.count, 1U);
	for (unsigned int i = 0; i < self->nics.count; i++) {
		struct part *part = &self->hardware[i];

		part->nic = &self->nics.items[i];
		if (self->warning == NULL)
			self->warning = pci_warning(part->nic);
		if (!self->nics.are_members)
			continue;
		if (attach_part(part, part->nic->address, setup, error) < 0)
			return -1;
		ethdev_have_carrier_polled(&part->ethdev);
	}
	return attach_part(&self->named, setup->port->target, setup, error);
}

static int
check_mtu(const struct device_link *self, const struct link_setup *setup,
	  struct config_error *error)
{
	const struct rte_eth_dev_info *info = &self->named.ethdev.info;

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
	for (unsigned int i = 0; i < self->hardware_count; i++)
		self->reserved_buffers +=
			ethdev_queue_buffers(&self->hardware[i].ethdev, setup->mtu);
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
		/* A bond gives its members its own MTU, so it must start with theirs. */
		.mtu = self->nics.are_members
			       ? ethdev_choose_mtu(&self->members[0].ethdev, setup->mtu)
			       : setup->mtu,
		.tagged = !vlan_set_is_empty(&setup->vlans),
	};
	const char *step;
	int ret;

	reserve_buffers(self, setup);
	for (unsigned int i = 0; i < workers; i++)
		params.pools[i] = datapath_pool(setup->datapath, i);
	while ((ret = ethdev_start(&self->named.ethdev, &params, link, &step)) < 0 &&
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

static void
open_filters(struct device_link *self)
{
	/* A bond filters in software too. */
	if (self->nics.are_members)
		device_filter_open(&self->named.filter, &self->named.ethdev, false);
	for (unsigned int i = 0; i < self->hardware_count; i++) {
		struct part *part = &self->hardware[i];

		device_filter_open(&part->filter, &part->ethdev,
				   part->nic != NULL && pci_is_virtual_function(part->nic));
	}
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
	open_filters(self);
	return self;
}

static bool
has_carrier(const struct device_link *self)
{
	struct rte_eth_link link;

	return rte_eth_link_get_nowait(self->named.ethdev.id, &link) == 0 &&
	       link.link_status == RTE_ETH_LINK_UP;
}

static int
device_refresh(void *context, const struct link_setup *setup, struct link_status *status)
{
	struct device_link *self = context;
	enum device_health health = health_of(self);
	struct rte_ether_addr mac;
	int ret;

	if (health != DEVICE_SOUND) {
		log_line(RTE_LOG_WARNING, "port %s: the device %s", setup->port->name,
			 health == DEVICE_REMOVED ? "has gone" : "was reset, and is set up again");
		return -ENODEV;
	}
	ret = rte_eth_macaddr_get(self->named.ethdev.id, &mac);
	if (ret < 0)
		return ret;
	memcpy(status->mac, mac.addr_bytes, MAC_LEN);
	for (unsigned int i = 0; i < self->hardware_count; i++)
		device_filter_apply(&self->hardware[i].filter, &self->hardware[i].ethdev, setup,
				    status);
	if (self->warning != NULL)
		status->warning = self->warning;
	self->carrier = has_carrier(self);
	status->carrier = self->carrier;
	return rte_eth_dev_get_mtu(self->named.ethdev.id, &status->mtu);
}

static bool
device_check(void *context)
{
	struct device_link *self = context;

	if (health_of(self) != DEVICE_SOUND)
		return true;
	ethdev_count(&self->named.ethdev, self->counters);
	return has_carrier(self) != self->carrier;
}

static uint16_t
device_ethdev(const void *context)
{
	const struct device_link *self = context;

	return self->named.ethdev.id;
}

const struct link_driver device_driver = {
	.name = "dpdk",
	.open = device_open,
	.close = device_close,
	.refresh = device_refresh,
	.check = device_check,
	.ethdev = device_ethdev,
};
