/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Multicast Router Discovery (RFC 4286). A snooping switch that hears it sends us all multicast.
 * On host ports it also carries the claims that decide the designated router.
 */

#ifndef CONTROL_MEMBERSHIP_DISCOVERY_H
#define CONTROL_MEMBERSHIP_DISCOVERY_H

#include "control/membership/message.h"

struct lan;

struct discovery {
	struct timer timer; /* the next advertisement; stopped while discovery is off */
	struct timer report_timer;
	usec_t last_sent;
	unsigned int initial_left;
};

/* Starts over, or stops if the port is down or configured to be silent. */
void discovery_restart(struct lan *lan);
/* Sends a termination, if we have been advertising. */
void discovery_terminate(struct lan *lan);

/* Advertises as soon as the rate limit for this announcement interval allows. */
void discovery_announce(struct lan *lan, usec_t interval);
void discovery_hear_solicitation(struct lan *lan);
void discovery_hear_general_query(struct lan *lan, const struct membership_message *query);

usec_t discovery_announce_interval(const struct lan *lan);

#endif
