/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The points at which optional mechanisms attach to the base protocol, which knows none of them by
 * name. An extension fills in a struct extension_ops, and has a line in extensions/list.h.
 *
 * An extension has three places for state: its struct for the whole router, which starts with a
 * struct extension; a few bytes in every session, which `session_size` asks for; and tables of its
 * own, which suit whatever only some sessions need.
 */

#ifndef CONTROL_ODMRP_ENGINE_EXTENSION_H
#define CONTROL_ODMRP_ENGINE_EXTENSION_H

#include "control/odmrp/odmrp.h"

struct neighbor;
struct session;
struct session_kind;

struct extension {
	const struct extension_ops *ops;
	struct odmrp *odmrp;
	struct extension *next;
	struct extension *next_enabled;
	size_t session_offset; /* of its state within each session */
	bool enabled;
};

/* Any member may be left out. No function may end a session. */
struct extension_ops {
	/* Further extensions that make up the same mechanism and share its settings, then NULL. */
	const struct extension_ops *const *parts;

	/* The extension's settings. derive() runs after the base protocol's have been derived. */
	void (*set_defaults)(struct odmrp_config *config);
	void (*derive)(struct odmrp_config *config);
	/* A list among its settings, of which the engine must keep a copy of its own. */
	struct prefix_list *(*prefixes)(struct odmrp_config *config);
	/* Without this function, the extension is always enabled. */
	bool (*is_enabled)(const struct odmrp_config *config);

	/* The sizes of its state for the router and for each session. Both start zeroed. */
	size_t size;
	size_t session_size;
	void (*init)(struct extension *self);
	/* The settings are new or have changed; `enabled` is already up to date. */
	void (*configure)(struct extension *self);
	/* Frees what the router's state points to, and stops its timers. */
	void (*release)(struct extension *self);

	/* The rest are used only while the extension is enabled. */

	/* A kind of session that it adds to the base protocol's multicast sessions. */
	const struct session_kind *kind;

	/* Each valid message, duplicates included, before the base protocol acts on it. */
	void (*received)(struct extension *self, struct neighbor *from,
			 const struct odmrp_message *message);
	/* Each message as it leaves on a port: the place to fill in further fields. */
	void (*sending)(struct extension *self, unsigned int port, struct odmrp_message *message);

	/* The session's next round is about to open; its route and reply are still the old ones. */
	void (*round_ending)(struct extension *self, struct session *session);
	/* A neighbour's query has opened a round. No parent is chosen yet. */
	void (*query_accepted)(struct extension *self, struct session *session,
			       const struct neighbor *from, const struct odmrp_message *query);

	/* Choosing a parent: how long after a round's first query to collect others. */
	usec_t (*choice_delay)(struct extension *self, const struct neighbor *from,
			       const struct odmrp_message *query);
	/* Choosing a parent: the highest merit wins, and the earliest among equals. */
	uint32_t (*parent_merit)(struct extension *self, const struct neighbor *from,
				 const struct odmrp_message *query);

	/* Whether to relay the chosen parent's query. The extension may also change the query. */
	bool (*may_relay)(struct extension *self, struct session *session,
			  struct odmrp_message *query);

	/*
	 * Our reply is due to be sent, or no parent has acknowledged it. By returning true, the
	 * extension takes the reply over as a detour, until it calls reply_pass_on() or
	 * reply_hand_back(), or the next round opens.
	 */
	bool (*reply_due)(struct extension *self, struct session *session);
	bool (*reply_failed)(struct extension *self, struct session *session);
	/* A reply is about to be retransmitted to `parent`. */
	void (*reply_repeated)(struct extension *self, const struct neighbor *parent,
			       struct odmrp_message *reply);
	/* One wait for the parent's acknowledgement has ended, with it or by timing out. */
	void (*ack_wait_ended)(struct extension *self, struct session *session, bool acked);
	/* Asked before reply_failed(). Returning false gives the reply up without a detour. */
	bool (*may_detour)(struct extension *self, struct session *session);

	/* A host's data needs a rule. The session may not exist yet, and may be refused. */
	void (*source_heard)(struct extension *self, const struct session_key *key);
	/*
	 * A query for a source of ours has been made, and may still be changed. `first` is the
	 * packet that started the session if this is its first query and the workers offered it, or
	 * NULL.
	 */
	void (*query_made)(struct extension *self, struct session *session,
			   struct odmrp_message *query, const struct query_data *first);
	/* This router no longer sends the session's queries. */
	void (*source_stopped)(struct extension *self, struct session *session);
	/*
	 * The time until a source's next query, asked as each query is made. The query's validity
	 * follows from the answer, and origin_refresh_within() can shorten the wait later.
	 */
	usec_t (*refresh_interval)(struct extension *self, struct session *session,
				   usec_t interval);

	/* Further mesh ports for a session's data. Call session_publish() when they change. */
	portset_t (*mesh_ports)(struct extension *self, const struct session *session);
	/* The router began or ceased to be a forwarder of another router's session. */
	void (*forwarder_changed)(struct extension *self, struct session *session, bool forwards);
};

/* The `session_size` bytes that the extension has in a session. */
static inline void *
extension_session_state(const struct extension *self, struct session *session)
{
	return (char *)session + self->session_offset;
}

/* The extensions' share of the functions in config.h. */
void extensions_set_defaults(struct odmrp_config *config);
void extensions_derive(struct odmrp_config *config);
bool extensions_visit_lists(struct odmrp_config *config, bool (*visit)(struct prefix_list *list));

/* Returns false when out of memory; extensions_destroy() then frees what there is. */
bool extensions_create(struct odmrp *odmrp);
void extensions_destroy(struct odmrp *odmrp);
void extensions_configure(struct odmrp *odmrp);
/* The state that an extension has for the whole router, whether it is enabled or not. */
void *extension_state(const struct odmrp *odmrp, const struct extension_ops *ops);

/* Each asks the enabled extensions, in the order of the list. */

/* NULL if no extension has a kind of session for this key. */
const struct session_kind *extensions_kind(const struct odmrp *odmrp,
					   const struct session_key *key);
void extensions_received(struct odmrp *odmrp, struct neighbor *from,
			 const struct odmrp_message *message);
void extensions_sending(struct odmrp *odmrp, unsigned int port, struct odmrp_message *message);
void extensions_round_ending(struct session *session);
void extensions_query_accepted(struct session *session, const struct neighbor *from,
			       const struct odmrp_message *query);
usec_t extensions_choice_delay(struct odmrp *odmrp, const struct neighbor *from,
			       const struct odmrp_message *query);
uint32_t extensions_parent_merit(struct odmrp *odmrp, const struct neighbor *from,
				 const struct odmrp_message *query);
bool extensions_may_relay(struct session *session, struct odmrp_message *query);
bool extensions_reply_due(struct session *session);
void extensions_ack_wait_ended(struct session *session, bool acked);
/* False if no extension has a detour to offer, or if one forbids it. */
bool extensions_may_detour(struct session *session);
/* Asks only the extensions that are listed after `after`, or all if that is NULL. */
bool extensions_reply_failed(struct session *session, const struct extension *after);
void extensions_reply_repeated(struct odmrp *odmrp, const struct neighbor *parent,
			       struct odmrp_message *reply);
void extensions_source_heard(struct odmrp *odmrp, const struct session_key *key);
void extensions_query_made(struct session *session, struct odmrp_message *query,
			   const struct query_data *first);
void extensions_source_stopped(struct session *session);
usec_t extensions_refresh_interval(struct session *session, usec_t interval);
portset_t extensions_mesh_ports(const struct session *session);
void extensions_forwarder_changed(struct session *session, bool forwards);

#endif
