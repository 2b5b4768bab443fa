/* SPDX-License-Identifier: BSD-3-Clause */

/* This file follows a device's carrier and filters; ethdev.c attaches the device and starts it. */

#include "app/odmrpd/port/dpdk/device.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "app/odmrpd/port/dpdk/ethdev.h"

struct device_link {
	struct ethdev ethdev;
	struct link_counters *counters;
	int event_fd;
	bool carrier;	  /* as device_refresh() last reported it */
	bool promiscuous; /* we turned promiscuous mode on, and must turn it off */
};

/* Runs on the EAL's interrupt thread, so it only signals the control core. */
static int
on_link_event(uint16_t id __rte_unused, enum rte_eth_event_type type __rte_unused, void *context,
	      void *result __rte_unused)
{
	const struct device_link *self = context;

	return eventfd_write(self->event_fd, 1);
}

static void
device_close(void *context)
{
	struct device_link *self = context;
	uint16_t id = self->ethdev.id;

	while (self->ethdev.attached &&
	       rte_eth_dev_callback_unregister(id, RTE_ETH_EVENT_INTR_LSC, on_link_event, self) ==
		       -EAGAIN)
		rte_pause();
	if (self->promiscuous)
		rte_eth_promiscuous_disable(id);
	ethdev_detach(&self->ethdev);
	free(self);
}

/*
 * Turns on all-multicast mode, or else promiscuous mode. A device that supports neither has no
 * filter, so it receives everything anyway.
 */
static int
receive_all_multicast(struct device_link *self)
{
	int ret = rte_eth_allmulticast_enable(self->ethdev.id);

	if (ret < 0 && rte_eth_promiscuous_get(self->ethdev.id) != 1) {
		int fallback = rte_eth_promiscuous_enable(self->ethdev.id);

		self->promiscuous = fallback == 0;
		return fallback == -ENOTSUP && ret == -ENOTSUP ? 0 : fallback;
	}
	return 0;
}

static int
attach(struct device_link *self, const struct port_config *port, struct config_error *error)
{
	int ret = ethdev_attach(&self->ethdev, port->target);

	if (ret == -EBUSY)
		port_error(error, port,
			   "device \"%s\" is open already under another spelling; ports that share "
			   "a device must name it alike, and new arguments need a restart",
			   port->target);
	else if (ret < 0)
		port_error(error, port,
			   "DPDK cannot attach device \"%s\"; check its name and arguments, that "
			   "its driver is installed, and that a NIC is bound to vfio-pci "
			   "(dpdk-devbind.py)",
			   port->target);
	return ret;
}

static int
start(struct device_link *self, const struct link_setup *setup, struct link *link,
      struct config_error *error)
{
	struct ethdev_params params = {.workers = datapath_workers(setup->datapath),
				       .mtu = setup->mtu};
	const char *step;
	int ret;

	for (unsigned int i = 0; i < params.workers; i++)
		params.pools[i] = datapath_pool(setup->datapath, i);
	ret = ethdev_start(&self->ethdev, &params, link, &step);
	if (ret == 0) {
		step = "receive all multicast; a virtual function must be trusted";
		ret = receive_all_multicast(self);
	}
	if (ret < 0)
		port_error(error, setup->port, "device \"%s\" fails to %s (%s)",
			   setup->port->target, step, strerror(-ret));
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
	self->counters = setup->counters;
	self->event_fd = setup->event_fd;
	if (attach(self, setup->port, error) < 0 || start(self, setup, link, error) < 0) {
		device_close(self);
		return NULL;
	}
	/* Without events, device_check() notices a change a little later. */
	rte_eth_dev_callback_register(self->ethdev.id, RTE_ETH_EVENT_INTR_LSC, on_link_event, self);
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
device_refresh(void *context, const struct link_setup *setup __rte_unused,
	       struct link_status *status)
{
	struct device_link *self = context;
	struct rte_ether_addr mac;
	int ret = rte_eth_macaddr_get(self->ethdev.id, &mac);

	if (ret < 0)
		return ret;
	memcpy(status->mac, mac.addr_bytes, MAC_LEN);
	self->carrier = has_carrier(self);
	status->carrier = self->carrier;
	return rte_eth_dev_get_mtu(self->ethdev.id, &status->mtu);
}

static bool
device_check(void *context)
{
	struct device_link *self = context;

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
