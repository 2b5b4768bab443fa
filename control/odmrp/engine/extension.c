/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/engine/extension.h"

#include <stdlib.h>
#include <utlist.h>

#include "control/odmrp/extensions/asym/asym.h"
#include "control/odmrp/extensions/clustering/clustering.h"
#include "control/odmrp/extensions/group_mesh.h"
#include "control/odmrp/extensions/mac_retry.h"
#include "control/odmrp/extensions/mobility/path_lifetime.h"
#include "control/odmrp/extensions/mobility/position.h"
#include "control/odmrp/extensions/mobility/refresh.h"
#include "control/odmrp/extensions/mobility/signal.h"
#include "control/odmrp/extensions/repair.h"
#include "control/odmrp/tables/session.h"

/* In the order in which they are asked. */
static const struct extension_ops *const known[] = {
	&asym_extension,	  &repair_extension,   &mac_retry_extension,
	&group_mesh_extension,	  &position_extension, &signal_extension,
	&path_lifetime_extension, &refresh_extension,  &clustering_extension,
};

bool
extensions_create(struct odmrp *odmrp)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(known); i++) {
		struct extension *ext = calloc(1, known[i]->size);

		if (ext == NULL)
			return false;
		ext->ops = known[i];
		ext->odmrp = odmrp;
		LL_APPEND(odmrp->extensions, ext);
		if (ext->ops->init != NULL)
			ext->ops->init(ext);
	}
	return true;
}

void
extensions_destroy(struct odmrp *odmrp)
{
	while (odmrp->extensions != NULL) {
		struct extension *ext = odmrp->extensions;

		odmrp->extensions = ext->next;
		if (ext->ops->release != NULL)
			ext->ops->release(ext);
		free(ext);
	}
}

void
extensions_configure(struct odmrp *odmrp)
{
	struct extension *ext;

	LL_FOREACH(odmrp->extensions, ext) {
		ext->enabled = ext->ops->is_enabled(&odmrp->config);
		if (ext->ops->configure != NULL)
			ext->ops->configure(ext);
	}
}

void *
extension_state(const struct odmrp *odmrp, const struct extension_ops *ops)
{
	struct extension *ext;

	LL_SEARCH_SCALAR(odmrp->extensions, ext, ops, ops);
	return ext;
}

void
extensions_received(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *message)
{
	struct extension *ext;

	LL_FOREACH(odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->received != NULL)
			ext->ops->received(ext, from, message);
	}
}

void
extensions_sending(struct odmrp *odmrp, unsigned int port, struct odmrp_message *message)
{
	struct extension *ext;

	/* What the previous hop said of itself is not ours to repeat. */
	if (message->kind == ODMRP_JOIN_QUERY)
		message->query.hop =
			(struct query_hop){.sender = *engine_address(odmrp, port, &message->key)};
	LL_FOREACH(odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->sending != NULL)
			ext->ops->sending(ext, port, message);
	}
}

usec_t
extensions_choice_delay(struct odmrp *odmrp, const struct neighbor *from,
			const struct odmrp_message *query)
{
	struct extension *ext;
	usec_t delay = 0;

	LL_FOREACH(odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->choice_delay != NULL)
			delay += ext->ops->choice_delay(ext, from, query);
	}
	return delay;
}

uint32_t
extensions_parent_merit(struct odmrp *odmrp, const struct neighbor *from,
			const struct odmrp_message *query)
{
	struct extension *ext;
	uint32_t merit = 0;

	LL_FOREACH(odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->parent_merit != NULL)
			merit += ext->ops->parent_merit(ext, from, query);
	}
	return merit;
}

bool
extensions_may_relay(struct session *session, struct odmrp_message *query)
{
	struct extension *ext;

	LL_FOREACH(session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->may_relay != NULL &&
		    !ext->ops->may_relay(ext, session, query))
			return false;
	}
	return true;
}

bool
extensions_reply_due(struct session *session)
{
	struct extension *ext;

	LL_FOREACH(session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->reply_due != NULL &&
		    ext->ops->reply_due(ext, session))
			return true;
	}
	return false;
}

bool
extensions_offer_detour(const struct session *session)
{
	const struct extension *ext;

	/* A detour opens ports to the data, and would leave unicast with no next hop. */
	if (key_is_unicast(&session->key))
		return false;
	LL_FOREACH(session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->reply_failed != NULL)
			return true;
	}
	return false;
}

bool
extensions_reply_failed(struct session *session, const struct extension *after)
{
	struct extension *ext;

	LL_FOREACH(after != NULL ? after->next : session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->reply_failed != NULL &&
		    ext->ops->reply_failed(ext, session))
			return true;
	}
	return false;
}

void
extensions_reply_repeated(struct odmrp *odmrp, const struct neighbor *parent,
			  struct odmrp_message *reply)
{
	struct extension *ext;

	LL_FOREACH(odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->reply_repeated != NULL)
			ext->ops->reply_repeated(ext, parent, reply);
	}
}

usec_t
extensions_refresh_interval(struct session *session, usec_t interval)
{
	struct extension *ext;

	LL_FOREACH(session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->refresh_interval != NULL)
			interval = ext->ops->refresh_interval(ext, session, interval);
	}
	return interval;
}

portset_t
extensions_mesh_ports(const struct session *session)
{
	struct extension *ext;
	portset_t ports = 0;

	LL_FOREACH(session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->mesh_ports != NULL)
			ports |= ext->ops->mesh_ports(ext, session);
	}
	return ports;
}

void
extensions_forwarder_changed(struct session *session, bool forwards)
{
	struct extension *ext;

	LL_FOREACH(session->odmrp->extensions, ext) {
		if (ext->enabled && ext->ops->forwarder_changed != NULL)
			ext->ops->forwarder_changed(ext, session, forwards);
	}
}
