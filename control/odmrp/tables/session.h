/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Everything known about one (source, group), and the rule that the workers get from it. A session
 * lives while it has a route, a port to forward on, a source of our own or flooded traffic. It
 * ends only from a timer or a change of configuration, so no message frees one that was admitted.
 */

#ifndef CONTROL_ODMRP_TABLES_SESSION_H
#define CONTROL_ODMRP_TABLES_SESSION_H

#include "control/odmrp/engine/neighbor.h"
#include "control/odmrp/rounds/reply.h"
#include "control/odmrp/tables/forwarding.h"
#include "control/odmrp/tables/index.h"
#include "control/odmrp/tables/kind.h"
#include "control/odmrp/tables/route.h"

/* The extensions' state follows it in the same allocation, and then the state of its kind. */
struct session {
	struct table_entry entry;
	struct session_key key;
	struct odmrp *odmrp;
	const struct session_kind *kind;
	struct index_link links[SESSION_INDEXES];
	struct neighbor *via; /* the neighbour whose session limit it counts against, or NULL */
	struct timer expiry;

	struct route route;
	struct reply reply;
	struct branch *branches;
	struct origin *origin; /* while the source is on one of our host ports */
	usec_t next_yield;     /* the earliest that we give the source up to another router again */
	struct flood *flood;   /* for a flooded group, which has no route or branches */

	portset_t members; /* the host ports that want it */
	uint8_t ingress;   /* the source's host port, or PORT_NONE */
	bool hold;	   /* the workers keep the source's packets while the mesh forms */
	/* An extension has sent the first held packet into the mesh, so the workers must not. */
	bool piggybacked;
	bool is_published;
	struct session_rule published;
};

const struct session_kind *session_kind_of(const struct odmrp *odmrp,
					   const struct session_key *key);

/* The `state_size` bytes that belong to the session's kind. They start zeroed. */
static inline void *
session_kind_state(const struct session *session)
{
	return (char *)session + session->odmrp->session_size;
}

static inline struct session *
session_find(const struct odmrp *odmrp, const struct session_key *key)
{
	return table_find(&odmrp->sessions, key);
}

/*
 * Finds or adds a session; `via` is the neighbour that told us of it, or NULL. The caller then
 * gives a new one a reason to live, such as a route, and calls session_admit(). Returns NULL, and
 * counts why, if a limit is reached.
 */
struct session *session_obtain(struct odmrp *odmrp, const struct session_key *key,
			       struct neighbor *via);

void session_set_via(struct session *session, struct neighbor *via);

/* Gives the workers the rule if it has changed, and sets the expiry. */
void session_publish(struct session *session);

/* Publishes a session that may be new. If the workers have no room, frees it and returns false. */
bool session_admit(struct session *session);

/* Asks again which host ports want the session, and updates its reply and its rule. */
void session_update_members(struct session *session);

/*
 * Whether the session's count of packets differs from `*count`, which is then brought up to date.
 */
bool session_saw_packets(const struct session *session, uint64_t *count);

/* Both free the session. Only session_end() also removes its rule from the workers. */
void session_end(struct session *session);
void session_free(struct session *session);

#endif
