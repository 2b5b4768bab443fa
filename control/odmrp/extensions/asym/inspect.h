/* SPDX-License-Identifier: BSD-3-Clause */

/* The loops that this router has begun, for commands and tests. */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_INSPECT_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_INSPECT_H

#include "control/odmrp/odmrp.h"

enum odmrp_loop_state {
	ODMRP_LOOP_DISCOVERING, /* the Pending Loops Set (ODMRP-ASYM, 8.2) */
	ODMRP_LOOP_UNCONFIRMED, /* its marking is on the way round */
	ODMRP_LOOP_MARKED,
};

struct odmrp_loop_view {
	enum odmrp_loop_state state;
	/* The other routers, in the order that data and markings take. */
	unsigned int count;
	struct ip_addr routers[ODMRP_MAX_LOOP];
	unsigned int summit; /* its place among them, from 1; 0 while discovering */
};

const char *odmrp_loop_state_name(enum odmrp_loop_state state);

/* Returns false if the session has none. */
bool odmrp_loop_find(const struct odmrp *odmrp, const struct session_key *key,
		     struct odmrp_loop_view *view);

#endif
