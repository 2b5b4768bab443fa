/* SPDX-License-Identifier: BSD-3-Clause */

/* Each port's state is derived afresh from its configuration and its link, on any event. */

#include "app/odmrpd/port/ports.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/addresses.h"
#include "app/odmrpd/port/assign.h"
#include "app/odmrpd/port/dpdk/departure.h"
#include "app/odmrpd/port/kernel/netlink.h"
#include "app/odmrpd/port/ports_private.h"

#define TICK (250 * USEC_PER_MS)
/* How often to retry opening an absent link, and to check whether the kernel forwards. */
#define TICKS_PER_RETRY 8

/*
 * Collects a port's addresses; those that the kernel has on the link go to its untagged port. A
 * tap's addresses belong to the kernel at its far end, so control packets do not use them.
 */
static void
derive_addresses(struct port_state *state, const struct link_status *status)
{
	static const struct prefix_list none;
	const struct port_config *config = state->config;

	if (addresses_add_all(&state->addresses, &config->addresses) < 0 ||
	    (config->vlan == 0 && addresses_add_all(&state->addresses, &status->addresses) < 0))
		log_line(RTE_LOG_ERR, "out of memory for the addresses of port %s", config->name);
	addresses_choose(config->kind == PORT_TAP ? &none : &state->addresses, state->mac,
			 state->control_addr);
}

static bool
same_state(const struct port_state *a, const struct port_state *b)
{
	return a->up == b->up && a->present == b->present && a->carrier == b->carrier &&
	       a->mtu == b->mtu && memcmp(a->mac, b->mac, MAC_LEN) == 0 &&
	       addresses_equal(&a->addresses, &b->addresses);
}

/* Recomputes a port's state from its link. Returns true if the state changed. */
static bool
derive_state(struct port_state *state, const struct link_slot *slot)
{
	struct port_state old = *state;
	uint32_t mtu = state->config->mtu;
	bool same;

	state->driver = slot->driver->name;
	state->present = slot->self != NULL && !slot->lost;
	state->carrier = slot->status.carrier;
	state->up = state->carrier && !state->stopped;
	state->mtu = mtu != 0 && mtu < slot->status.mtu ? (uint16_t)mtu : slot->status.mtu;
	memcpy(state->mac, slot->status.mac, MAC_LEN);
	state->addresses = (struct prefix_list){0};
	derive_addresses(state, &slot->status);
	same = same_state(state, &old);
	/* If nothing changed, nobody is told, so keep the old list: they may still point to it. */
	addresses_clear(same ? &state->addresses : &old.addresses);
	if (same)
		state->addresses = old.addresses;
	return !same;
}

/* Refreshes every link and port. Returns true if the workers or protocols must be told. */
static bool
refresh(struct ports *ports)
{
	bool changed = false;
	unsigned int link;

	PORTSET_FOREACH(link, ports->used_links)
		changed |= link_refresh(&ports->slots[link]);
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		struct port_state *state = &ports->states[port];

		if (state->config != NULL)
			changed |= derive_state(state, &ports->slots[state->link]);
	}
	return coexistence_refresh(&ports->coexistence, ports->unicast, ports->states) || changed;
}

/* Closes lost links. Such a link may be back already, so each asks for another refresh. */
static void
reap(struct ports *ports)
{
	unsigned int link;

	PORTSET_FOREACH(link, ports->used_links) {
		if (link_reap(&ports->slots[link]))
			eventfd_write(ports->events.fd, 1);
	}
}

static void
update(struct ports *ports, bool publish_anyway)
{
	if (refresh(ports) || publish_anyway)
		ports->listener.changed(ports->listener.context);
	reap(ports);
}

static void
on_netlink(struct watch *watch, uint32_t events)
{
	(void)events;
	netlink_monitor_drain(watch->fd);
	update(CONTAINER_OF(watch, struct ports, monitor), false);
}

static void
on_link_event(struct watch *watch, uint32_t events)
{
	eventfd_t count;

	(void)events;
	eventfd_read(watch->fd, &count);
	update(CONTAINER_OF(watch, struct ports, events), false);
}

/* Renews the groups of a link that lists them. Returns true if they have changed. */
static bool
renew_groups(struct ports *ports, unsigned int link)
{
	struct link_slot *slot = &ports->slots[link];
	struct group_list groups = {0};

	if (!slot->status.lists_groups)
		return false;
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		if (ports->states[port].config != NULL && ports->states[port].link == link)
			group_list_add_protocols(&groups, ports->states[port].config->role);
	}
	ports->listener.list_groups(ports->listener.context, &groups);
	if (group_list_equal(&groups, &slot->setup.groups))
		return false;
	slot->setup.groups = groups;
	return true;
}

static void
on_tick(struct watch *watch, uint32_t events)
{
	struct ports *ports = CONTAINER_OF(watch, struct ports, ticker);
	bool retry = ++ports->ticks % TICKS_PER_RETRY == 0;
	bool due = false;
	unsigned int link;

	(void)events;
	event_loop_ticker_clear(watch);
	departures_finish(false);
	if (retry)
		coexistence_check_forwarding(&ports->coexistence, ports->unicast, ports->states);
	PORTSET_FOREACH(link, ports->used_links) {
		due |= renew_groups(ports, link);
		due |= link_check(&ports->slots[link]) ||
		       (retry && ports->slots[link].self == NULL);
	}
	if (due)
		update(ports, false);
}

static int
start_watching(struct ports *ports)
{
	int ret;

	ports->monitor.fd = netlink_monitor_open();
	if (ports->monitor.fd < 0)
		return ports->monitor.fd;
	ports->events.fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if (ports->events.fd < 0)
		return -errno;
	ret = event_loop_add(ports->loop, &ports->monitor, EPOLLIN);
	if (ret == 0)
		ret = event_loop_add(ports->loop, &ports->events, EPOLLIN);
	if (ret < 0)
		return ret;
	ret = event_loop_add_ticker(ports->loop, &ports->ticker, TICK);
	if (ret < 0)
		ports->ticker.fd = -1;
	return ret;
}

static void
stop_watching(struct ports *ports, struct watch *watch)
{
	if (watch->fd < 0)
		return;
	event_loop_remove(ports->loop, watch);
	close(watch->fd);
}

static void
close_links(struct ports *ports, portset_t links)
{
	unsigned int link;

	PORTSET_FOREACH(link, links)
		link_close(&ports->slots[link]);
}

struct ports *
ports_open(const struct config *config, struct datapath *datapath, struct event_loop *loop,
	   const struct ports_listener *listener, struct config_error *error)
{
	struct ports *ports = calloc(1, sizeof(*ports));
	int ret = -ENOMEM;

	if (ports != NULL) {
		ports->datapath = datapath;
		ports->loop = loop;
		ports->listener = *listener;
		ports->monitor = (struct watch){-1, on_netlink};
		ports->events = (struct watch){-1, on_link_event};
		ports->ticker = (struct watch){-1, on_tick};
		ret = start_watching(ports);
	}
	if (ret < 0)
		snprintf(error->line, sizeof(error->line), "cannot watch the interfaces: %s",
			 strerror(-ret));
	if (ret < 0 || assign_ports(ports, config, error) < 0) {
		ports_close(ports);
		return NULL;
	}
	refresh(ports);
	reap(ports);
	return ports;
}

void
ports_close(struct ports *ports)
{
	if (ports == NULL)
		return;
	close_links(ports, ports->used_links);
	departures_finish(true);
	coexistence_release(&ports->coexistence);
	stop_watching(ports, &ports->monitor);
	stop_watching(ports, &ports->events);
	stop_watching(ports, &ports->ticker);
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		addresses_clear(&ports->states[port].addresses);
	free(ports);
}

int
ports_reconfigure(struct ports *ports, const struct config *config, struct config_error *error)
{
	portset_t before = ports->used_links;

	if (assign_ports(ports, config, error) < 0)
		return -1;
	ports->retired_links = before & ~ports->used_links;
	return 0;
}

void
ports_commit(struct ports *ports)
{
	update(ports, true);
	close_links(ports, ports->retired_links);
}

void
ports_set_stopped(struct ports *ports, unsigned int port, bool stopped)
{
	ports->states[port].stopped = stopped;
	update(ports, true);
}

void
ports_set_router_stopped(struct ports *ports, bool stopped)
{
	ports->router_stopped = stopped;
	ports->listener.changed(ports->listener.context);
}

bool
ports_router_is_stopped(const struct ports *ports)
{
	return ports->router_stopped;
}

const struct port_state *
ports_get(const struct ports *ports, unsigned int port)
{
	return port < MAX_PORTS && ports->states[port].config != NULL ? &ports->states[port] : NULL;
}

const char *
ports_warning(const struct ports *ports, unsigned int port)
{
	return link_warning(&ports->slots[ports->states[port].link]);
}

const struct link *
ports_links(const struct ports *ports, unsigned int *count)
{
	portset_t used = ports->used_links;

	*count = used == 0 ? 0 : MAX_PORTS - (unsigned int)__builtin_clzll(used);
	return ports->links;
}

const struct prefix_list *
ports_kernel_addresses(const struct ports *ports)
{
	return &ports->coexistence.addresses;
}

bool
ports_kernel_forwards(const struct ports *ports, enum ip_family family)
{
	return ports->coexistence.forwarding[family] != 0;
}

void
ports_link_counters(struct ports *ports, unsigned int port, uint64_t counters[LINK_COUNTER_COUNT])
{
	struct link_slot *slot = &ports->slots[ports->states[port].link];

	link_check(slot);
	for (unsigned int i = 0; i < LINK_COUNTER_COUNT; i++)
		counters[i] = atomic_load_explicit(&slot->counters.values[i], memory_order_relaxed);
}

void
ports_xstats(const struct ports *ports, unsigned int port, link_xstat_fn *visit, void *context)
{
	link_xstats(&ports->slots[ports->states[port].link], visit, context);
}

void
ports_clear_stats(struct ports *ports, unsigned int port)
{
	link_clear_stats(&ports->slots[ports->states[port].link]);
}
