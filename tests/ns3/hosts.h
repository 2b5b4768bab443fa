/* SPDX-License-Identifier: BSD-3-Clause */

/* The senders and members of one group, and the tally of what got through. */

#ifndef TESTS_NS3_HOSTS_H
#define TESTS_NS3_HOSTS_H

#include "tests/ns3/station.h"

#define HOSTS_GROUP "239.1.2.3"
/* Sources start at random within this time, so that their rounds are not in step. */
#define HOSTS_START_SPREAD (3 * USEC_PER_SEC)

struct traffic {
	unsigned int sources; /* on the last stations */
	unsigned int members; /* on the first */
	double per_second;    /* from each source */
	unsigned int payload;
	uint32_t seed;
	/* What is sent from `begin` until before `end` is counted. */
	usec_t begin;
	usec_t end;
};

static inline bool
traffic_is_counted(const struct traffic *traffic, usec_t sent)
{
	return sent >= traffic->begin && sent < traffic->end;
}

/* In pairs of a datagram and a member. A member on the sender's own LAN has no part in it. */
struct tally {
	uint64_t expected;
	uint64_t delivered;
	uint64_t duplicates;
	usec_t delay; /* the sum, over those delivered */
};

void hosts_start(struct station *stations, unsigned int count, const struct traffic *settings);
struct tally hosts_stop(void);

#endif
