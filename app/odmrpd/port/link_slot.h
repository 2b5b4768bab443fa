/* SPDX-License-Identifier: BSD-3-Clause */

/* A slot holds one link of any driver through its life: opened, watched, lost and reopened. */

#ifndef APP_ODMRPD_PORT_LINK_SLOT_H
#define APP_ODMRPD_PORT_LINK_SLOT_H

#include "app/odmrpd/port/driver.h"

/* An unused slot is all zero. */
struct link_slot {
	const struct link_driver *driver;
	struct link_setup setup;
	void *self;	   /* the driver's; NULL while the link is absent */
	struct link *link; /* where the workers' view of it is kept */
	struct link_status status;
	struct link_counters counters;
	bool lost;		    /* out of the workers' view, and waiting for link_reap() */
	bool stale;		    /* its last refresh failed */
	struct config_error logged; /* the last logged reason why reopening failed */
};

/* Whether two ports lie on one link. */
bool link_is_shared(const struct port_config *a, const struct port_config *b);

/* Opens a link, and supplies setup->counters. Returns 0, or -1 with `error` set. */
int link_open(struct link_slot *slot, struct link *link, const struct link_setup *setup,
	      struct config_error *error);
/* Call this only after the workers have stopped using the link. */
void link_close(struct link_slot *slot);

/*
 * Brings the link's status up to date, and reopens an absent link if it can. Returns true if the
 * link that the workers should use has changed.
 */
bool link_refresh(struct link_slot *slot);
/*
 * Closes a link that link_refresh() found lost, and returns whether there was one. Call it only
 * after the workers have been told of the loss.
 */
bool link_reap(struct link_slot *slot);
/* Gathers the link's counters, and returns true if a refresh is due. */
bool link_check(struct link_slot *slot);

/* Why the link is absent, or what will hurt its traffic; or NULL. */
const char *link_warning(const struct link_slot *slot);

void link_xstats(const struct link_slot *slot, link_xstat_fn *visit, void *context);
void link_clear_stats(struct link_slot *slot);

#endif
