/* SPDX-License-Identifier: BSD-3-Clause */

/* The ports and their links, as ports.c and layout.c share them. */

#ifndef APP_ODMRPD_PORT_TABLE_H
#define APP_ODMRPD_PORT_TABLE_H

#include "app/odmrpd/port/kernel.h"
#include "app/odmrpd/port/links.h"

struct ports {
	struct datapath *datapath;
	struct loop *loop;
	ports_changed_fn *changed;
	void *context;
	struct watch monitor; /* netlink */
	struct watch events;  /* link_setup.event_fd */
	struct watch ticker;
	unsigned int ticks;
	const struct prefix_list *unicast;
	struct kernel kernel;
	struct port_state states[MAX_PORTS]; /* an unused one has no config */
	portset_t used_links;
	portset_t retired_links; /* from ports_reconfigure() to ports_commit() */
	struct link_slot slots[MAX_PORTS];
	struct link links[MAX_PORTS];
};

/*
 * Opens the links that `config` adds, and numbers its ports. The links that it drops leave
 * `used_links` and the workers' view; the caller publishes that, and then closes them.
 * Returns 0, or -1 with `error` set and nothing changed.
 */
int layout_apply(struct ports *ports, const struct config *config, struct config_error *error);

#endif
