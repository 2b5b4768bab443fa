/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Our Join Reply of each round (base draft, 10.2.2, 10.2.5 and 11): sending it, waiting for its
 * acknowledgement, and what follows when none comes. Callers then call session_publish().
 */

#ifndef CONTROL_ODMRP_ROUNDS_REPLY_H
#define CONTROL_ODMRP_ROUNDS_REPLY_H

#include "control/odmrp/engine/neighbor.h"

struct reply {
	struct timer timer; /* with the next two, the Pending Acknowledgement Set (9.4) */
	enum odmrp_reply_state state;
	uint8_t transmissions;
	bool for_others;   /* a neighbour relies on us in this round */
	bool as_forwarder; /* it went out without the LEAF mark */
};

/* Sends or gives up the reply, as members, children and ports now require. */
void reply_update(struct session *session);

/* Joins the mesh in this round on behalf of a neighbour. */
void reply_for_others(struct session *session);

/* `from` was heard to forward in round `seq`. */
void reply_overhear(struct session *session, struct neighbor *from, uint32_t seq);

/*
 * For an extension that took this round's reply over and cannot go on with it; otherwise neither
 * has an effect. The first passes it to the later extensions, the second back to the parents.
 */
void reply_pass_on(struct session *session, const struct extension *from);
void reply_hand_back(struct session *session);

/* Forgets the round's reply, with no blame on anyone. */
void reply_reset(struct session *session);

#endif
