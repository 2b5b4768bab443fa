/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The points at which optional mechanisms attach to the base protocol. To add one, embed a
 * struct extension at the start of its state and list its struct extension_ops in extension.c.
 */

#ifndef CONTROL_ODMRP_ENGINE_EXTENSION_H
#define CONTROL_ODMRP_ENGINE_EXTENSION_H

#include "control/odmrp/odmrp.h"

struct neighbor;
struct session;

struct extension {
	const struct extension_ops *ops;
	struct odmrp *odmrp;
	struct extension *next;
	bool enabled;
};

/* Every function but is_enabled() may be NULL. None may end a session. */
struct extension_ops {
	size_t size; /* of the state, which starts zeroed */
	bool (*is_enabled)(const struct odmrp_config *config);
	void (*init)(struct extension *self);
	/* The settings are new or have changed; `enabled` is already up to date. */
	void (*configure)(struct extension *self);
	/* Frees what the state points to, and stops its timers. */
	void (*release)(struct extension *self);

	/* The rest are called only while it is enabled. */

	/* Each sensible message, copies included, before the base protocol acts on it. */
	void (*received)(struct extension *self, struct neighbor *from,
			 const struct odmrp_message *message);
	/* Each message as it leaves on a port: the place to fill in further fields. */
	void (*sending)(struct extension *self, unsigned int port, struct odmrp_message *message);

	/* Choosing a parent: how long after a round's first query to collect others. */
	usec_t (*choice_delay)(struct extension *self, const struct neighbor *from,
			       const struct odmrp_message *query);
	/* Choosing a parent: the highest merit wins, and the earliest among equals. */
	uint32_t (*parent_merit)(struct extension *self, const struct neighbor *from,
				 const struct odmrp_message *query);

	/* Deciding to relay the chosen parent's query, which it may also change. */
	bool (*may_relay)(struct extension *self, struct session *session,
			  struct odmrp_message *query);

	/*
	 * A reply is due, or no parent has acknowledged it. Returning true takes the matter over,
	 * until reply_pass_on(), reply_hand_back() or the next round.
	 */
	bool (*reply_due)(struct extension *self, struct session *session);
	bool (*reply_failed)(struct extension *self, struct session *session);
	/* A reply is about to be retransmitted to `parent`. */
	void (*reply_repeated)(struct extension *self, const struct neighbor *parent,
			       struct odmrp_message *reply);

	/*
	 * The next refresh time, asked as a source's query is made. The query's validity follows
	 * from the answer, and origin_refresh_within() can shorten the wait later.
	 */
	usec_t (*refresh_interval)(struct extension *self, struct session *session,
				   usec_t interval);

	/* Further mesh ports for a session's data. Call session_publish() when they change. */
	portset_t (*mesh_ports)(struct extension *self, const struct session *session);
	/* The router began or ceased to be a forwarder of another router's session. */
	void (*forwarder_changed)(struct extension *self, struct session *session, bool forwards);
};

/* Returns false when out of memory; extensions_destroy() then frees what there is. */
bool extensions_create(struct odmrp *odmrp);
void extensions_destroy(struct odmrp *odmrp);
void extensions_configure(struct odmrp *odmrp);
/* The state of one, enabled or not. */
void *extension_state(const struct odmrp *odmrp, const struct extension_ops *ops);

/* Each asks the enabled extensions, in the order of the list. */
void extensions_received(struct odmrp *odmrp, struct neighbor *from,
			 const struct odmrp_message *message);
void extensions_sending(struct odmrp *odmrp, unsigned int port, struct odmrp_message *message);
usec_t extensions_choice_delay(struct odmrp *odmrp, const struct neighbor *from,
			       const struct odmrp_message *query);
uint32_t extensions_parent_merit(struct odmrp *odmrp, const struct neighbor *from,
				 const struct odmrp_message *query);
bool extensions_may_relay(struct session *session, struct odmrp_message *query);
bool extensions_reply_due(struct session *session);
/* Whether extensions_reply_failed() may be called, and has anyone to ask. */
bool extensions_offer_detour(const struct session *session);
/* Only those that come after `after`, unless it is NULL. */
bool extensions_reply_failed(struct session *session, const struct extension *after);
void extensions_reply_repeated(struct odmrp *odmrp, const struct neighbor *parent,
			       struct odmrp_message *reply);
usec_t extensions_refresh_interval(struct session *session, usec_t interval);
portset_t extensions_mesh_ports(const struct session *session);
void extensions_forwarder_changed(struct session *session, bool forwards);

#endif
