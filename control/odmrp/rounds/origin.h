/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Sessions whose source is on one of our host ports (base draft, 10.1.2 and 10.3): the periodic
 * query, the wait for the mesh to form, and sources that move.
 */

#ifndef CONTROL_ODMRP_ROUNDS_ORIGIN_H
#define CONTROL_ODMRP_ROUNDS_ORIGIN_H

#include "control/odmrp/engine/engine.h"

/* Data came from the session's source on a host port. `first` is that packet, or NULL. */
void origin_start(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
		  const struct piggyback *first);

/*
 * Ends the queries. The route stays for as long as other routers have it, so that their late
 * replies are acknowledged and the numbers go on if the source comes back.
 */
void origin_stop(struct session *session);

/* A query for the session was heard. Stops and returns true if it shows that the source left. */
bool origin_yield(struct session *session, uint32_t seq);

/* The session has gone from no port to forward on to one. */
void origin_first_reply(struct session *session);

/* As the last query gave it. */
usec_t origin_validity(const struct session *session);

/* Brings the next query forward, to at most `interval` after the last. */
void origin_refresh_within(struct session *session, usec_t interval);

void origin_free(struct session *session);

#endif
