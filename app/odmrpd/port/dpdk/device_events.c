/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/device_events.h"

#include <errno.h>
#include <pthread.h>
#include <sys/eventfd.h>

#include <rte_dev.h>
#include <rte_ethdev.h>
#include <rte_timer.h>

static const enum rte_eth_event_type event_types[] = {
	RTE_ETH_EVENT_INTR_LSC,
	RTE_ETH_EVENT_INTR_RESET,
	RTE_ETH_EVENT_INTR_RMV,
	RTE_ETH_EVENT_RECOVERY_FAILED,
};

/* One bus callback serves them all: DPDK cannot tell callbacks apart when it unregisters them. */
static LIST_HEAD(, device_events) watched = LIST_HEAD_INITIALIZER(watched);
static pthread_mutex_t watched_lock = PTHREAD_MUTEX_INITIALIZER;

static int
on_device_event(uint16_t id __rte_unused, enum rte_eth_event_type type, void *context,
		void *result __rte_unused)
{
	struct device_events *events = context;

	if (type == RTE_ETH_EVENT_INTR_RESET)
		events->needs_reset = true;
	else if (type != RTE_ETH_EVENT_INTR_LSC)
		events->removed = true;
	return eventfd_write(events->event_fd, 1);
}

/* vfio asks us to let go of a NIC, and keeps whoever unplugs or unbinds it waiting until we do. */
static void
on_bus_event(const char *name, enum rte_dev_event_type type, void *context __rte_unused)
{
	struct device_events *events;
	struct pci_nic nic;

	if (type != RTE_DEV_EVENT_REMOVE || !pci_nic_parse(&nic, name))
		return;
	pthread_mutex_lock(&watched_lock);
	LIST_FOREACH(events, &watched, link) {
		if (events->nic != NULL && strcmp(events->nic->address, nic.address) == 0)
			on_device_event(events->id, RTE_ETH_EVENT_INTR_RMV, events, NULL);
	}
	pthread_mutex_unlock(&watched_lock);
}

static void
watch_bus(void)
{
	static bool done;

	if (done)
		return;
	done = true;
	rte_dev_event_callback_register(NULL, on_bus_event, NULL);
	/* uio gives no warning. This turns the SIGBUS of touching a NIC that has gone into nothing.
	 */
	rte_dev_hotplug_handle_enable();
}

void
device_events_watch(struct device_events *events, uint16_t id, const struct pci_nic *nic,
		    int event_fd)
{
	*events = (struct device_events){
		.watching = true, .id = id, .event_fd = event_fd, .nic = nic};
	if (nic != NULL) {
		events->binding = pci_binding(nic);
		watch_bus();
	}
	for (size_t i = 0; i < RTE_DIM(event_types); i++)
		rte_eth_dev_callback_register(id, event_types[i], on_device_event, events);
	pthread_mutex_lock(&watched_lock);
	LIST_INSERT_HEAD(&watched, events, link);
	pthread_mutex_unlock(&watched_lock);
}

void
device_events_ignore(struct device_events *events)
{
	if (!events->watching)
		return;
	events->watching = false;
	pthread_mutex_lock(&watched_lock);
	LIST_REMOVE(events, link);
	pthread_mutex_unlock(&watched_lock);
	for (size_t i = 0; i < RTE_DIM(event_types); i++) {
		/* -EAGAIN means that the callback is running. */
		while (rte_eth_dev_callback_unregister(events->id, event_types[i], on_device_event,
						       events) == -EAGAIN)
			rte_pause();
	}
}

enum device_health
device_events_poll(const struct device_events *events)
{
	/* ena's watchdog is a timer on the lcore that started the device, which is this one. */
	rte_timer_manage();
	if (events->removed || (events->nic != NULL && pci_binding(events->nic) != events->binding))
		return DEVICE_REMOVED;
	return events->needs_reset ? DEVICE_NEEDS_RESET : DEVICE_SOUND;
}
