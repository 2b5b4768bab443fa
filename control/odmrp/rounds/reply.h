/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The Join Reply that we send in each round (base draft, 10.2.2, 10.2.5 and 11): sending it,
 * waiting for its acknowledgement, and what follows when none comes. Callers follow any of these
 * functions with session_publish().
 *
 *          NONE
 *           | a member or a child wants the session
 *           +-------- an extension takes the reply at once --------------+
 *           v                                                            |
 *   +--> (send to a parent) -- already heard to forward --+              |
 *   |       v                                             v              |
 *   |    PENDING ------------- heard to forward ------> ACKED            |
 *   |       | the retransmissions are used up                            |
 *   |       v                                                            v
 *   +--- (find another way) -- an extension takes the reply ---------> DETOUR
 *  another  |     ^                                                     |  |
 *  parent   |     +----------- reply_hand_back() -----------------------+  |
 *           v none is left                                                 |
 *         FAILED <------------ reply_pass_on() finds no other extension ---+
 *
 * No extension is asked if the session's kind, or another extension, forbids a detour. A detour
 * that works stays in DETOUR.
 *
 * A new round, or the route's expiry, takes any state back to NONE. PENDING also goes back when no
 * one wants the session any more. PENDING and ACKED start again from the top if the parent's port
 * is lost. FAILED blacklists the parents that did not answer.
 */

#ifndef CONTROL_ODMRP_ROUNDS_REPLY_H
#define CONTROL_ODMRP_ROUNDS_REPLY_H

#include "control/odmrp/engine/neighbor.h"

struct reply {
	struct timer timer; /* with the next two fields, the Pending Acknowledgement Set (9.4) */
	enum odmrp_reply_state state;
	uint8_t transmissions;
	bool for_others;   /* a neighbour relies on us in this round */
	bool as_forwarder; /* the reply went out without the LEAF mark */
};

/* Sends or gives up the reply, as members, children and ports now require. */
void reply_update(struct session *session);

/* Joins the mesh in this round on behalf of a neighbour. */
void reply_for_others(struct session *session);

/* `from` was heard to forward in round `seq`. */
void reply_overhear(struct session *session, struct neighbor *from, uint32_t seq);

/*
 * For an extension that took this round's reply over and cannot go on with it. reply_pass_on()
 * offers the reply to the extensions listed after `from`; reply_hand_back() tries the parents and
 * all extensions again. Neither does anything unless the state is DETOUR.
 */
void reply_pass_on(struct session *session, const struct extension *from);
void reply_hand_back(struct session *session);

/* Forgets the round's reply, and blacklists no one. */
void reply_reset(struct session *session);

#endif
