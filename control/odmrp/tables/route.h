/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The Multicast Routing Set (base draft, 9.2): a session's round, and the parents that offered
 * it. A round opens with the first query; once a parent is chosen, only neighbours closer to the
 * source than we are can stand in for it, so no change of parent makes a cycle.
 */

#ifndef CONTROL_ODMRP_TABLES_ROUTE_H
#define CONTROL_ODMRP_TABLES_ROUTE_H

#include "control/odmrp/engine/neighbor.h"

struct parent {
	struct neighbor *neighbor;
	uint32_t merit;
	uint8_t hops;	/* its distance from the source, or ODMRP_HOPS_UNKNOWN */
	bool overheard; /* heard to forward in this round (Pre-acknowledgement Set, 9.5) */
	bool failed;
};

/* The wait for better offers, between a round's first query and the choice of its parent. */
struct choice {
	struct timer timer;
	struct session *session;
	struct odmrp_message *query; /* as the best parent so far sent it */
	usec_t earliest;	     /* when a parent that is not blacklisted may be taken */
};

struct route {
	usec_t refreshed;
	usec_t expires; /* 0 without a route */
	uint32_t seq;
	uint32_t previous_seq; /* equal to `seq` in the first round */
	uint8_t hops;	       /* our distance from the source, or ODMRP_HOPS_UNKNOWN */
	uint8_t parent_count;
	struct parent parents[ODMRP_MAX_PARENTS]; /* the best first */
	struct choice *choice;
};

bool route_is_live(const struct session *session);
/* Whether the route is live, and `seq` is of its present round or, if its kind allows, the last. */
bool route_knows_round(const struct session *session, uint32_t seq);

/* Begins a round with no parents and an unknown distance, and forgets the last one's reply. */
void route_open_round(struct session *session, uint32_t seq, usec_t lifetime);
/* Records a neighbour's query. Returns true if that makes it the best parent so far. */
bool route_offer(struct session *session, struct neighbor *from, const struct odmrp_message *query);
/* Makes the best parent the next hop, and works out our distance from the source by it. */
void route_choose(struct session *session);

/* The parent that our reply goes to. NULL at the source's router, and before the choice. */
struct parent *route_next_hop(struct session *session);
struct parent *route_find_parent(struct session *session, const struct neighbor *neighbor);
/* Whether the parent has not failed in this round, and its port can carry a reply. */
bool route_parent_is_usable(const struct session *session, const struct parent *parent);
/* Makes a usable parent the next hop if the present one is not. False if none is left. */
bool route_fall_back(struct session *session);

void route_clear(struct session *session);

#endif
