/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Learns that a device can no longer be used as it is: it was unplugged or unbound, or its firmware
 * or its host has reset it. DPDK reports that on its interrupt thread, and only for some drivers.
 */

#ifndef APP_ODMRPD_PORT_DPDK_DEVICE_EVENTS_H
#define APP_ODMRPD_PORT_DPDK_DEVICE_EVENTS_H

#include <stdatomic.h>
#include <sys/queue.h>

#include "app/odmrpd/port/dpdk/pci.h"

enum device_health {
	DEVICE_SOUND,
	DEVICE_NEEDS_RESET,
	DEVICE_REMOVED,
};

/* Zeroed while it watches nothing. */
struct device_events {
	LIST_ENTRY(device_events) link;
	bool watching;
	uint16_t id;
	int event_fd;
	const struct pci_nic *nic; /* NULL for a device on another bus */
	ino_t binding;
	/* The interrupt thread sets these, and the control core reads them. */
	atomic_bool needs_reset;
	atomic_bool removed;
};

/* From now on any event of the device, a change of carrier too, signals the eventfd. */
void device_events_watch(struct device_events *events, uint16_t id, const struct pci_nic *nic,
			 int event_fd);
void device_events_ignore(struct device_events *events);

/* Call this a few times a second, since it also runs the drivers' own watchdogs. */
enum device_health device_events_poll(const struct device_events *events);

#endif
