/* SPDX-License-Identifier: BSD-3-Clause */

/* General queries, and which router sends them (RFC 3376, 6.6.2, 7.3.1 and 8). */

#ifndef CONTROL_MEMBERSHIP_QUERIER_H
#define CONTROL_MEMBERSHIP_QUERIER_H

#include "control/membership/message.h"

struct lan;

/* The router that queries in our place, and its settings where it gives them. */
struct other_querier {
	struct ip_addr addr;
	unsigned int robustness;
	usec_t interval;
	usec_t response;
};

struct querier {
	struct timer timer; /* our next query, or the other querier's expiry */
	unsigned int startup_left;
	struct other_querier other; /* zero while we query */
	usec_t older_querier_until[GENERATION_FILTERS];
};

/* The oldest generation on the LAN, given the time until which each older one counts as present. */
enum generation oldest_generation(const usec_t until[GENERATION_FILTERS], usec_t now);

/*
 * Makes us the querier: queries at once, and asks for quick answers. Groups that are not reported
 * again soon expire.
 */
void querier_start(struct lan *lan);
void querier_stop(struct lan *lan);
/* The configured interval may have changed. */
void querier_configure(struct lan *lan);

/* A general query from a router with an address. */
void querier_hear(struct lan *lan, const struct ip_addr *sender,
		  const struct membership_message *query);

/* Sends a query, after filling in its type, its version and our settings. */
void querier_send(const struct lan *lan, struct membership_message *query);

bool querier_is_self(const struct lan *lan);
enum generation querier_generation(const struct lan *lan);
unsigned int querier_robustness(const struct lan *lan);
usec_t querier_interval(const struct lan *lan);
/* How long a report from a host of this generation holds. */
usec_t querier_membership_time(const struct lan *lan, enum generation generation);

#endif
