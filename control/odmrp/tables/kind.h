/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What differs between kinds of session. The base protocol has one kind, for multicast groups, in
 * session.c. An extension can add another through struct extension_ops. A session keeps its kind
 * for life.
 */

#ifndef CONTROL_ODMRP_TABLES_KIND_H
#define CONTROL_ODMRP_TABLES_KIND_H

#include "control/odmrp/engine/neighbor.h"

/* Each function but covers() and rule() may be NULL. */
struct session_kind {
	/* Whether a key is of this kind. Keys that no extension covers are multicast. */
	bool (*covers)(const struct session_key *key);
	/* Of the state that only sessions of this kind have: see session_kind_state(). */
	size_t state_size;

	/* Whether a reply to the previous round's query still makes a router forward. */
	bool accepts_previous_round;
	/* Whether extensions may look for another way when no parent acknowledges a reply. */
	bool allows_detours;
	/* If not 0, a new source's packets are always held, and for no less than this. */
	uint32_t least_hold_ms;

	/* Returning false refuses a neighbour's message before anything acts on it. */
	bool (*takes_message)(const struct odmrp_message *message);
	void (*round_opened)(struct session *session);
	/* At the source's router, once a round: whether the round's query is worth sending. */
	bool (*wants_query)(struct session *session);
	/* A child's reply is about to make this router forward. */
	void (*child_replied)(struct session *session, const struct neighbor *child);
	/* What the workers are to do with the session's packets. */
	struct session_rule (*rule)(const struct session *session);
	/* For commands: the one neighbour or host that the packets go to, or unspecified. */
	struct ip_addr (*data_next_hop)(const struct session *session);
};

#endif
