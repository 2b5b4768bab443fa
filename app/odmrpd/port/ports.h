/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The configured ports and the links beneath them: opening them, and following what the kernel
 * or the device says about them. For the control core alone.
 */

#ifndef APP_ODMRPD_PORT_PORTS_H
#define APP_ODMRPD_PORT_PORTS_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/event_loop.h"
#include "app/odmrpd/port/driver.h"
#include "lib/datapath/datapath.h"

struct ports;

struct port_state {
	const struct port_config *config;
	unsigned int link; /* its place in ports_links() */
	const char *driver;
	bool up;      /* it has carrier and is not stopped */
	bool present; /* false while its interface does not exist */
	bool carrier;
	bool stopped; /* by ports_set_stopped() */
	uint16_t mtu;
	uint8_t mac[MAC_LEN];
	/* Every address on it, with its subnet. */
	struct prefix_list addresses;
	/* What control packets are sent from: link-local for IPv6, unspecified if there is none. */
	struct ip_addr control_addr[IP_FAMILIES];
};

struct ports_listener {
	void *context;
	/*
	 * Called when any port's state or any link has changed. It must publish ports_links() with
	 * datapath_configure() before it returns: a link that has gone is closed only afterwards.
	 */
	void (*changed)(void *context);
	/* Adds the groups of the sessions in use, for a link that must be told what to hear. */
	void (*list_groups)(void *context, struct group_list *list);
};

/* Returns NULL with `error` set. The listener is not called from here. */
struct ports *ports_open(const struct config *config, struct datapath *datapath,
			 struct event_loop *loop, const struct ports_listener *listener,
			 struct config_error *error);
/* Call this after datapath_stop(), when no worker uses the links. */
void ports_close(struct ports *ports);

/*
 * Moves to another configuration. Ports are matched by name and keep their numbers; a link that
 * both configurations use is not disturbed. Returns 0, and then ports_commit() must follow before
 * the loop runs; or -1 with `error` set and everything as it was.
 */
int ports_reconfigure(struct ports *ports, const struct config *config, struct config_error *error);
/* Completes ports_reconfigure() and calls `changed`. The old configuration may then be freed. */
void ports_commit(struct ports *ports);

/* Takes one port out of service or puts it back, and calls `changed`. Its link stays open. */
void ports_set_stopped(struct ports *ports, unsigned int port, bool stopped);

/*
 * The `stop` and `start` commands. While the router is stopped, the protocols and the workers are
 * told that every port is down, so neighbours route around it. The setter calls `changed`.
 */
void ports_set_router_stopped(struct ports *ports, bool stopped);
bool ports_router_is_stopped(const struct ports *ports);

/* NULL if there is no such port. A port keeps its number for as long as it exists. */
const struct port_state *ports_get(const struct ports *ports, unsigned int port);
/* Why a port is absent, or what will hurt its traffic; or NULL. Valid until the loop runs. */
const char *ports_warning(const struct ports *ports, unsigned int port);
const struct link *ports_links(const struct ports *ports, unsigned int *count);

/* Where the kernel's own IP stack is, seen from a port. It takes no part in a VLAN port. */
static inline enum kernel_place
port_kernel_place(const struct port_config *port)
{
	if (port->kind == PORT_TAP)
		return KERNEL_BEYOND;
	return port->kind == PORT_INTERFACE && port->vlan == 0 ? KERNEL_BESIDE : KERNEL_ABSENT;
}

/* While unicast is routed: the kernel's addresses, and whether it forwards from any port. */
const struct prefix_list *ports_kernel_addresses(const struct ports *ports);
bool ports_kernel_forwards(const struct ports *ports, enum ip_family family);

/* The counters of the link beneath a port, since it was first opened. VLAN ports share them. */
void ports_link_counters(struct ports *ports, unsigned int port,
			 uint64_t counters[LINK_COUNTER_COUNT]);

/* Visits the extended statistics of the DPDK device beneath a port, if there is one. */
void ports_xstats(const struct ports *ports, unsigned int port, link_xstat_fn *visit,
		  void *context);

/* Zeroes the device's extended statistics. The link's counters are not affected. */
void ports_clear_stats(struct ports *ports, unsigned int port);

#endif
