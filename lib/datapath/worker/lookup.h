/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * From a packet to its session, where the worker's hint was wrong. A worker has hints only for
 * sessions that it owns, so this is also where it finds out that another worker is the owner, and
 * hands the packet over.
 */

#ifndef LIB_DATAPATH_WORKER_LOOKUP_H
#define LIB_DATAPATH_WORKER_LOOKUP_H

#include "lib/datapath/worker/worker.h"

struct lane_item {
	struct rte_mbuf *mbuf;
	uint8_t *ip;
	union {
		uint64_t hash;		       /* of its addresses, until the session is guessed */
		struct session_entry *session; /* a guess: never NULL, but to be checked */
	};
	uint64_t digest; /* for duplicate detection, of a packet from the mesh */
};

/* A lane is a burst's data packets of one family from one port, in their order of arrival. */
struct lane {
	struct lane_item items[BURST];
	unsigned int count;
};

static inline const uint8_t *
item_addresses(const struct lane_item *item, enum ip_family family)
{
	return item->ip + (family == IP_V4 ? IPV4_SRC : IPV6_SRC);
}

/*
 * Whether the item may go on with no further look: its session was guessed right, and bears this
 * worker's mark. The session must have a plan.
 */
static inline bool
item_is_verified(const struct lane_item *item, enum ip_family family, uint8_t mark)
{
	return session_mark(item->session) == mark &&
	       session_has_addresses(item->session, family, item_addresses(item, family));
}

/*
 * Sets each item's session, if it has one. Items that another worker owns go there and leave the
 * lane.
 */
void lookup_lane(struct worker *worker, unsigned int port, struct lane *lane,
		 enum ip_family family);

#endif
