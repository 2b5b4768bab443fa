/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/engine/extension.h"

#include <stdlib.h>
#include <utlist.h>

#include "control/odmrp/tables/session.h"

#define EXTENSION_OPS(ops, counters, settings) &(ops),

static const struct extension_ops *const listed[] = {ODMRP_EXTENSIONS(EXTENSION_OPS)};

void
extensions_set_defaults(struct odmrp_config *config)
{
	for (size_t i = 0; i < ARRAY_SIZE(listed); i++) {
		if (listed[i]->set_defaults != NULL)
			listed[i]->set_defaults(config);
	}
}

void
extensions_derive(struct odmrp_config *config)
{
	for (size_t i = ARRAY_SIZE(listed); i-- > 0;) {
		if (listed[i]->derive != NULL)
			listed[i]->derive(config);
	}
}

bool
extensions_visit_lists(struct odmrp_config *config, bool (*visit)(struct prefix_list *list))
{
	bool ok = true;

	for (size_t i = 0; i < ARRAY_SIZE(listed); i++) {
		if (listed[i]->prefixes != NULL && !visit(listed[i]->prefixes(config)))
			ok = false;
	}
	return ok;
}

/* Also makes room for the extension's state in every session to come. */
static bool
create(struct odmrp *odmrp, const struct extension_ops *ops)
{
	struct extension *ext = calloc(1, MAX(ops->size, sizeof(*ext)));

	if (ext == NULL)
		return false;
	ext->ops = ops;
	ext->odmrp = odmrp;
	ext->session_offset = odmrp->session_size;
	odmrp->session_size += roundup(ops->session_size, _Alignof(struct session));
	LL_APPEND(odmrp->extensions, ext);
	if (ops->init != NULL)
		ops->init(ext);
	return true;
}

bool
extensions_create(struct odmrp *odmrp)
{
	odmrp->session_size = sizeof(struct session);
	for (size_t i = 0; i < ARRAY_SIZE(listed); i++) {
		const struct extension_ops *const *part = listed[i]->parts;

		if (!create(odmrp, listed[i]))
			return false;
		for (; part != NULL && *part != NULL; part++) {
			if (!create(odmrp, *part))
				return false;
		}
	}
	return true;
}

void
extensions_destroy(struct odmrp *odmrp)
{
	odmrp->enabled_extensions = NULL;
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
	struct extension **link = &odmrp->enabled_extensions;
	struct extension *ext;

	LL_FOREACH(odmrp->extensions, ext) {
		ext->enabled = ext->ops->is_enabled == NULL || ext->ops->is_enabled(&odmrp->config);
		if (ext->enabled) {
			*link = ext;
			link = &ext->next_enabled;
		}
	}
	*link = NULL;
	LL_FOREACH(odmrp->extensions, ext) {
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

const struct session_kind *
extensions_kind(const struct odmrp *odmrp, const struct session_key *key)
{
	const struct extension *ext;

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->kind != NULL && ext->ops->kind->covers(key))
			return ext->ops->kind;
	}
	return NULL;
}

void
extensions_received(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *message)
{
	struct extension *ext;

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->received != NULL)
			ext->ops->received(ext, from, message);
	}
}

void
extensions_sending(struct odmrp *odmrp, unsigned int port, struct odmrp_message *message)
{
	struct extension *ext;

	/* A query's `hop` describes its last sender, so a relay starts it afresh. */
	if (message->kind == ODMRP_JOIN_QUERY)
		message->query.hop =
			(struct query_hop){.sender = *engine_address(odmrp, port, &message->key)};
	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->sending != NULL)
			ext->ops->sending(ext, port, message);
	}
}

void
extensions_round_ending(struct session *session)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->round_ending != NULL)
			ext->ops->round_ending(ext, session);
	}
}

void
extensions_query_accepted(struct session *session, const struct neighbor *from,
			  const struct odmrp_message *query)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->query_accepted != NULL)
			ext->ops->query_accepted(ext, session, from, query);
	}
}

usec_t
extensions_choice_delay(struct odmrp *odmrp, const struct neighbor *from,
			const struct odmrp_message *query)
{
	struct extension *ext;
	usec_t delay = 0;

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->choice_delay != NULL)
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

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->parent_merit != NULL)
			merit += ext->ops->parent_merit(ext, from, query);
	}
	return merit;
}

bool
extensions_may_relay(struct session *session, struct odmrp_message *query)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->may_relay != NULL && !ext->ops->may_relay(ext, session, query))
			return false;
	}
	return true;
}

bool
extensions_reply_due(struct session *session)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->reply_due != NULL && ext->ops->reply_due(ext, session))
			return true;
	}
	return false;
}

void
extensions_ack_wait_ended(struct session *session, bool acked)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->ack_wait_ended != NULL)
			ext->ops->ack_wait_ended(ext, session, acked);
	}
}

static bool
has_detours(const struct odmrp *odmrp)
{
	const struct extension *ext;

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->reply_failed != NULL)
			return true;
	}
	return false;
}

bool
extensions_may_detour(struct session *session)
{
	struct extension *ext;

	if (!session->kind->allows_detours || !has_detours(session->odmrp))
		return false;
	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->may_detour != NULL && !ext->ops->may_detour(ext, session))
			return false;
	}
	return true;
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

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->reply_repeated != NULL)
			ext->ops->reply_repeated(ext, parent, reply);
	}
}

void
extensions_source_heard(struct odmrp *odmrp, const struct session_key *key)
{
	struct extension *ext;

	LL_FOREACH2(odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->source_heard != NULL)
			ext->ops->source_heard(ext, key);
	}
}

void
extensions_query_made(struct session *session, struct odmrp_message *query,
		      const struct query_data *first)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->query_made != NULL)
			ext->ops->query_made(ext, session, query, first);
	}
}

void
extensions_source_stopped(struct session *session)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->source_stopped != NULL)
			ext->ops->source_stopped(ext, session);
	}
}

usec_t
extensions_refresh_interval(struct session *session, usec_t interval)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->refresh_interval != NULL)
			interval = ext->ops->refresh_interval(ext, session, interval);
	}
	return interval;
}

portset_t
extensions_mesh_ports(const struct session *session)
{
	struct extension *ext;
	portset_t ports = 0;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->mesh_ports != NULL)
			ports |= ext->ops->mesh_ports(ext, session);
	}
	return ports;
}

void
extensions_forwarder_changed(struct session *session, bool forwards)
{
	struct extension *ext;

	LL_FOREACH2(session->odmrp->enabled_extensions, ext, next_enabled) {
		if (ext->ops->forwarder_changed != NULL)
			ext->ops->forwarder_changed(ext, session, forwards);
	}
}
