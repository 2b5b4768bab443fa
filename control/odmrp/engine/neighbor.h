/* SPDX-License-Identifier: BSD-3-Clause */

/* The routers that we hear, and the Blacklist among them (base draft, 9.6). */

#ifndef CONTROL_ODMRP_ENGINE_NEIGHBOR_H
#define CONTROL_ODMRP_ENGINE_NEIGHBOR_H

#include "control/odmrp/engine/engine.h"

struct neighbor_key {
	struct ip_addr addr;
	uint32_t port;
};

struct neighbor {
	struct table_entry entry;
	struct neighbor_key key;
	struct odmrp *odmrp;
	struct timer expiry;
	uint8_t mac[MAC_LEN];
	usec_t last_heard;
	uint64_t spent_until_ns; /* how far ahead its messages have used up its rate */
	usec_t next_warning;
	usec_t blacklisted_until;
	uint8_t offences; /* times on the blacklist since it last acknowledged */
	/* The neighbour is not forgotten while either count is above 0. */
	uint32_t sessions; /* that count against its limit */
	uint32_t routes;   /* that list it as a parent */
};

/* Finds or adds the sender of a message. NULL, and counted, if there is no room. */
struct neighbor *neighbor_heard(struct odmrp *odmrp, const struct wire_sender *sender);

/*
 * Blacklists a neighbour, for twice as long each time in a row. With a fixed time, several one-way
 * links could take turns as our parent for ever, and a working one never be tried.
 */
void neighbor_blacklist(struct neighbor *neighbor);

static inline void
neighbor_pardon(struct neighbor *neighbor)
{
	neighbor->blacklisted_until = 0;
	neighbor->offences = 0;
}

static inline bool
neighbor_is_blacklisted(const struct neighbor *neighbor)
{
	return neighbor->blacklisted_until > engine_now(neighbor->odmrp);
}

/* Clears the blacklist of a port that has changed, since earlier failures no longer apply. */
void neighbors_pardon(struct odmrp *odmrp, unsigned int port);

/* Frees all neighbours. Sessions point to them, so free those first. */
void neighbors_clear(struct odmrp *odmrp);

#endif
