/* SPDX-License-Identifier: BSD-3-Clause */

/* The definition of `struct ports`, for ports.c and assign.c alone. */

#ifndef APP_ODMRPD_PORT_PORTS_PRIVATE_H
#define APP_ODMRPD_PORT_PORTS_PRIVATE_H

#include "app/odmrpd/port/kernel/coexistence.h"
#include "app/odmrpd/port/link_slot.h"

struct ports {
	struct datapath *datapath;
	struct event_loop *loop;
	struct ports_listener listener;
	struct watch monitor; /* netlink */
	struct watch events;  /* link_setup.event_fd */
	struct watch ticker;
	unsigned int ticks;
	bool router_stopped;
	const struct prefix_list *unicast;
	struct coexistence coexistence;
	struct port_state states[MAX_PORTS]; /* an unused one has no config */
	portset_t used_links;
	portset_t retired_links; /* from ports_reconfigure() to ports_commit() */
	struct link_slot slots[MAX_PORTS];
	struct link links[MAX_PORTS];
};

#endif
