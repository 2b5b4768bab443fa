/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Most replies that fail were lost to congestion, which a detour's flood makes worse. The last
 * round's forwarders still stand by, and can carry one round if the signs are that nothing broke.
 */

#ifndef CONTROL_ODMRP_STANDBY_H
#define CONTROL_ODMRP_STANDBY_H

#include "control/odmrp/engine.h"

struct standby {
	usec_t until; /* when the last round's forwarders expire; 0 if there are none to rely on */
	uint64_t packets; /* the session's count when this round's reply first fell overdue */
	bool has_count;
	bool carries_round;
};

/* As a round begins, while the route is still the last one's. */
void standby_open_round(struct session *session);
void standby_note_overdue(struct session *session);
/* For a reply that has failed. Returns true if the round is left to the standby. */
bool standby_take_round(struct session *session);

#endif
