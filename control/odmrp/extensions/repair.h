/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Local repair (draft-ietf-manet-odmrp-04, 3.2). A router that has lost its next hop tells its
 * neighbours. Each forwards for it, and replies along its own route or else passes the request on.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_REPAIR_H
#define CONTROL_ODMRP_EXTENSIONS_REPAIR_H

#include "control/odmrp/message.h"

struct odmrp;

struct repair_config {
	bool enabled; /* protocol.local_repair */
	uint32_t hop_limit;
};

/* clang-format off */
#define REPAIR_COUNTERS(X) \
	X(ODMRP_REPAIRS_STARTED, "repairs_started", "Times that this router asked its neighbours for a way round") \
	X(ODMRP_REPAIRS_JOINED, "repairs_joined", "Repair requests answered with a route of our own") \
	X(ODMRP_REPAIRS_RELAYED, "repairs_relayed", "Repair requests passed on") \
	X(ODMRP_REPAIR_LIMIT, "repair_limit", "Repairs left unrecorded because there were max_sessions of them")
/* clang-format on */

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
