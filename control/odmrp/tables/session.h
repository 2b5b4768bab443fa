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
	struct neighbor *via; /* whose limit it counts against, if anyone's */
	struct timer expiry;

	struct route route;
	struct reply reply;
	struct branch *branches;
	struct origin *origin; /* while the source is on one of our host ports */
	usec_t next_yield;     /* the earliest that we give the source up to another router again */
	struct flood *flood;   /* for a flooded group, which has none of the above */

	portset_t members;
	uint8_t ingress;
	bool hold;
	bool first_packet_sent; /* into the mesh, by an extension, so the workers must not again */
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
 * Finds a session, or adds one that came by way of a neighbour or of none. The caller then gives
 * it a reason to live and calls session_publish(). Returns NULL, and counts why, if a limit is
 * reached.
 */
struct session *session_obtain(struct odmrp *odmrp, const struct session_key *key,
			       struct neighbor *via);

void session_set_via(struct session *session, struct neighbor *via);

/* Gives the workers the rule if it has changed, and sets the expiry. */
void session_publish(struct session *session);

/* Publishes a session that may be new. If the workers have no room, frees it and returns false. */
bool session_admit(struct session *session);

/* Asks again which host ports want it, and acts on the answer. */
void session_update_members(struct session *session);

/* Whether packets have come since `*count` was taken, which is then taken again. */
bool session_saw_packets(const struct session *session, uint64_t *count);

/* Takes it from the workers too, unlike session_free(). */
void session_end(struct session *session);
void session_free(struct session *session);

#endif
