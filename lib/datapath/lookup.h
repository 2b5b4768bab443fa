/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * From a packet to its session. A worker asks the table only where its hint is wrong. It has hints
 * just for sessions that it owns, so only then does it also ask who the owner is.
 */

#ifndef LIB_DATAPATH_LOOKUP_H
#define LIB_DATAPATH_LOOKUP_H

#include "lib/datapath/hints.h"

#define BURST 64

struct rte_mbuf;
struct worker;

struct lane_item {
	struct rte_mbuf *mbuf;
	uint8_t *ip;
	union {
		uint64_t hash;		 /* of its session, until that is guessed */
		struct session *session; /* never NULL, but perhaps another one or none at all */
	};
	uint64_t digest; /* of a plain packet from the mesh */
};

/* Data packets of one family from one port. */
struct lane {
	struct lane_item items[BURST];
	unsigned int count;
};

static inline const uint8_t *
item_addresses(const struct lane_item *item, enum ip_family family)
{
	return item->ip + (family == IP_V4 ? IPV4_SRC : IPV6_SRC);
}

/* Whether the item's session, which must have a plan, is the right one and bears this mark. */
static inline bool
is_direct(const struct lane_item *item, enum ip_family family, uint8_t mark)
{
	return session_direct(item->session) == mark &&
	       session_has_addresses(item->session, family, item_addresses(item, family));
}

/* Finds the sessions that exist. Items that another worker owns go to it, and leave the lane. */
void lookup_lane(struct worker *worker, unsigned int port, struct lane *lane,
		 enum ip_family family);

#endif
