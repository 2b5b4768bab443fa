/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/link_slot.h"

#include <errno.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/af_packet/af_packet.h"
#include "app/odmrpd/port/af_xdp/af_xdp.h"
#include "app/odmrpd/port/dpdk/device.h"
#include "app/odmrpd/port/dpdk/ethdev.h"
#include "app/odmrpd/port/tap/tap.h"

static const struct link_driver *
driver_of(const struct port_config *port)
{
	static const struct link_driver *const drivers[][DRIVER_AF_XDP + 1] = {
		[PORT_INTERFACE] =
			{[DRIVER_AF_PACKET] = &af_packet_driver, [DRIVER_AF_XDP] = &af_xdp_driver},
		[PORT_DEVICE] = {&device_driver},
		[PORT_TAP] = {&tap_driver},
	};

	return drivers[port->kind][port->kind == PORT_INTERFACE ? port->driver : 0];
}

bool
link_is_shared(const struct port_config *a, const struct port_config *b)
{
	return driver_of(a) == driver_of(b) && strcmp(a->target, b->target) == 0;
}

static bool
open_driver(struct link_slot *slot, struct config_error *error)
{
	struct link link;

	slot->self = slot->driver->open(&slot->setup, &link, error);
	if (slot->self != NULL)
		*slot->link = link;
	return slot->self != NULL;
}

int
link_open(struct link_slot *slot, struct link *link, const struct link_setup *setup,
	  struct config_error *error)
{
	*slot = (struct link_slot){.driver = driver_of(setup->port), .setup = *setup, .link = link};
	slot->setup.counters = &slot->counters;
	if (open_driver(slot, error))
		return 0;
	*slot = (struct link_slot){0};
	return -1;
}

void
link_close(struct link_slot *slot)
{
	if (slot->self != NULL)
		slot->driver->close(slot->self);
	*slot->link = (struct link){0};
	addresses_clear(&slot->status.addresses);
	*slot = (struct link_slot){0};
}

static bool
reopen(struct link_slot *slot)
{
	struct config_error error;

	if (open_driver(slot, &error)) {
		link_count(&slot->counters, LINK_REOPENED, 1);
		slot->logged.line[0] = '\0';
		slot->setup.keeps_failing = false;
		return true;
	}
	slot->setup.keeps_failing = strcmp(error.line, slot->logged.line) == 0;
	if (!slot->setup.keeps_failing)
		log_line(RTE_LOG_WARNING, "%s (the port stays down meanwhile)", error.line);
	slot->logged = error;
	return false;
}

bool
link_refresh(struct link_slot *slot)
{
	bool reopened = slot->self == NULL && reopen(slot);
	struct link_status status = {0};
	int ret;

	if (slot->self == NULL)
		return false;
	ret = slot->driver->refresh(slot->self, &slot->setup, &status);
	slot->lost = ret == -ENODEV;
	slot->stale = ret < 0 && !slot->lost;
	if (ret == 0) {
		if (status.warning != NULL && status.warning != slot->status.warning)
			log_line(RTE_LOG_WARNING, "port %s: %s", slot->setup.port->name,
				 status.warning);
		addresses_clear(&slot->status.addresses);
		slot->status = status;
		return reopened;
	}
	addresses_clear(&status.addresses);
	if (slot->lost) {
		addresses_clear(&slot->status.addresses);
		slot->status.carrier = false;
		*slot->link = (struct link){0};
	}
	return reopened || slot->lost;
}

bool
link_reap(struct link_slot *slot)
{
	if (!slot->lost)
		return false;
	slot->driver->close(slot->self);
	slot->self = NULL;
	slot->lost = false;
	return true;
}

bool
link_check(struct link_slot *slot)
{
	return slot->self != NULL && (slot->driver->check(slot->self) || slot->stale);
}

const char *
link_warning(const struct link_slot *slot)
{
	if (slot->self == NULL)
		return slot->logged.line[0] != '\0' ? slot->logged.line : NULL;
	return slot->status.warning;
}

static bool
has_ethdev(const struct link_slot *slot)
{
	return slot->self != NULL && slot->driver->ethdev != NULL;
}

void
link_xstats(const struct link_slot *slot, link_xstat_fn *visit, void *context)
{
	if (has_ethdev(slot))
		ethdev_xstats(slot->driver->ethdev(slot->self), visit, context);
}

void
link_clear_stats(struct link_slot *slot)
{
	if (!has_ethdev(slot))
		return;
	/* Count the device's drops up to the reset, and then take its new zero as the baseline. */
	link_check(slot);
	rte_eth_xstats_reset(slot->driver->ethdev(slot->self));
	link_check(slot);
}
