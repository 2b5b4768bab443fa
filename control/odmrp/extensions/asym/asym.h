/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * ODMRP-ASYM (draft-gerla-manet-odmrp-asym-01): receiving over one-way links. A router whose reply
 * no parent acknowledges floods a Loop Discovery. One that comes back by way of a router closer
 * to the source, the summit, shows a path from there to us, which a Loop Marking then turns on.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_ASYM_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_ASYM_H

#include "control/odmrp/message.h"

struct odmrp;

struct asym_config {
	bool enabled;
	uint32_t loop_hop_limit;
	uint32_t max_loop_discoveries; /* of our own, at one time */
};

/* clang-format off */
#define ASYM_COUNTERS(X) \
	X(ODMRP_LOOP_HISTORY_FULL, "loop_history_full", "Loop messages dropped because no more could be remembered") \
	X(ODMRP_LOOP_INVALID, "loop_messages_invalid", "Loop messages with a wrong list, summit or hop count") \
	X(ODMRP_DISCOVERIES_STARTED, "loop_discoveries_started", "Loop Discoveries that this router began") \
	X(ODMRP_DISCOVERIES_RELAYED, "loop_discoveries_relayed", "Loop Discoveries passed on") \
	X(ODMRP_DISCOVERIES_FAILED, "loop_discoveries_failed", "Our Loop Discoveries that found no way to the source") \
	X(ODMRP_DISCOVERY_LIMIT, "loop_discovery_limit", "Loop Discoveries refused by max_loop_discoveries") \
	X(ODMRP_MARKINGS_SENT, "loop_markings_sent", "Loop Markings that this router began") \
	X(ODMRP_MARKINGS_RELAYED, "loop_markings_relayed", "Loop Markings passed on") \
	X(ODMRP_LOOPS_MARKED, "loops_marked", "Our Loop Markings that came back") \
	X(ODMRP_LOOPS_BROKEN, "loops_broken", "Loops given up because they could not be marked")
/* clang-format on */

extern const struct extension_ops asym_extension;

/* The loops that this router has begun, for commands and tests. */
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
