/* SPDX-License-Identifier: BSD-3-Clause */

/* The life of one link, whatever its driver: opened, followed, lost and opened again. */

#ifndef APP_ODMRPD_PORT_LINK_SLOT_H
#define APP_ODMRPD_PORT_LINK_SLOT_H

#include "app/odmrpd/port/driver.h"

/* All zero while unused. */
struct link_slot {
	const struct link_driver *driver;
	struct link_setup setup;
	void *self;	   /* the driver's; NULL while the link is absent */
	struct link *link; /* where the workers' view of it is kept */
	struct link_status status;
	struct link_counters counters;
	bool lost;		    /* out of the workers' view, and waiting for link_reap() */
	bool stale;		    /* its last refresh failed */
	struct config_error logged; /* why it could not be opened again */
};

/* Whether two ports lie on one link. */
bool link_is_shared(const struct port_config *a, const struct port_config *b);

/* `setup` needs no counters. Returns 0, or -1 with `error` set and the slot unused. */
int link_open(struct link_slot *slot, struct link *link, const struct link_setup *setup,
	      struct config_error *error);
/* Only once the workers have stopped using it. */
void link_close(struct link_slot *slot);

/*
 * Brings its status up to date, and opens it if it was absent and can be had again. Returns true
 * if the workers' view of it changed.
 */
bool link_refresh(struct link_slot *slot);
/* Closes a link that link_refresh() found lost, and then returns true. After publishing. */
bool link_reap(struct link_slot *slot);
/* Gathers its counters, and returns true if a refresh is due. */
bool link_check(struct link_slot *slot);

void link_xstats(const struct link_slot *slot, link_xstat_fn *visit, void *context);
void link_clear_stats(struct link_slot *slot);

#endif
