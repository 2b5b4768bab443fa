/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Sessions whose source is on one of our host ports (base draft, 10.1.2 and 10.3), which makes us
 * their origin: the periodic query, the wait for the mesh to form, and sources that move.
 */

#ifndef CONTROL_ODMRP_ROUNDS_ORIGIN_H
#define CONTROL_ODMRP_ROUNDS_ORIGIN_H

#include "control/odmrp/engine/engine.h"

/* Data came from the session's source on a host port. `first` is that packet, or NULL. */
void origin_start(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
		  const struct query_data *first);

/*
 * Stops sending the session's queries. Our route stays for as long as other routers keep theirs, so
 * that late replies are acknowledged, and the numbering continues if the source comes back.
 */
void origin_stop(struct session *session);

/*
 * Another router's query was heard for a session whose source we have. If the query shows that the
 * source has moved there, stops ours and returns true.
 */
bool origin_yield(struct session *session, uint32_t seq);

/* The session has its first port to forward on, so the hold's final wait begins. */
void origin_first_reply(struct session *session);

/* The validity time that our last query carried. */
usec_t origin_validity(const struct session *session);

/* Brings the next query forward, to at most `interval` after the last. */
void origin_refresh_within(struct session *session, usec_t interval);

void origin_free(struct session *session);

#endif
