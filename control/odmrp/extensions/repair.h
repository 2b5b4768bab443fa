/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Local repair (draft-ietf-manet-odmrp-04, 3.2). A router that has lost its next hop tells its
 * neighbours. Each forwards for it, and replies along its own route or else passes the request on.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_REPAIR_H
#define CONTROL_ODMRP_EXTENSIONS_REPAIR_H

#include "control/odmrp/odmrp.h"

enum odmrp_repair_part {
	ODMRP_REPAIR_REQUESTED,
	ODMRP_REPAIR_JOINED,	/* with a route of our own */
	ODMRP_REPAIR_PASSED_ON, /* as far as the hop limit allowed */
};

/* This router's part in a session's latest repair. It is kept for a refresh interval. */
struct odmrp_repair_view {
	enum odmrp_repair_part part;
	struct ip_addr lost; /* the next hop that did not answer */
	uint32_t seq;
	usec_t at;
};

extern const struct extension_ops repair_extension;

const char *odmrp_repair_part_name(enum odmrp_repair_part part);

/* Returns false if the session has none. */
bool odmrp_repair_find(const struct odmrp *odmrp, const struct session_key *key,
		       struct odmrp_repair_view *view);

#endif
