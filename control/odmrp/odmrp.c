/* SPDX-License-Identifier: BSD-3-Clause */

/* The engine's entry points: its life, neighbours' messages, and events from hosts and ports. */

#include "control/odmrp/odmrp.h"

#include <errno.h>
#include <stdlib.h>

#include "control/odmrp/engine/throttle.h"
#include "control/odmrp/rounds/child.h"
#include "control/odmrp/rounds/origin.h"
#include "control/odmrp/rounds/query.h"
#include "control/odmrp/tables/flood.h"
#include "control/odmrp/tables/session.h"

struct odmrp *
odmrp_create(struct control *control, const struct odmrp_config *config,
	     const struct odmrp_callbacks *callbacks)
{
	struct odmrp *odmrp = calloc(1, sizeof(*odmrp));

	if (odmrp == NULL)
		return NULL;
	odmrp->control = control;
	odmrp->callbacks = *callbacks;
	odmrp->sessions = engine_table(odmrp, sizeof(struct session_key));
	odmrp->indexes[BY_SOURCE] = engine_table(odmrp, sizeof(struct ip_addr));
	odmrp->indexes[BY_GROUP] = engine_table(odmrp, sizeof(struct ip_addr));
	odmrp->neighbors = engine_table(odmrp, sizeof(struct neighbor_key));
	if (!extensions_create(odmrp) || odmrp_configure(odmrp, config) < 0) {
		odmrp_destroy(odmrp);
		return NULL;
	}
	return odmrp;
}

void
odmrp_destroy(struct odmrp *odmrp)
{
	struct session *session;

	extensions_destroy(odmrp);
	TABLE_FOREACH(session, &odmrp->sessions)
		session_free(session);
	neighbors_clear(odmrp);
	outbox_clear(odmrp);
	odmrp_config_release(&odmrp->config);
	free(odmrp);
}

int
odmrp_configure(struct odmrp *odmrp, const struct odmrp_config *config)
{
	struct odmrp_config old = odmrp->config;
	struct odmrp_config copy;
	struct session *session;

	if (odmrp_config_copy(&copy, config) < 0)
		return -ENOMEM;
	odmrp->config = copy;
	odmrp_config_derive(&odmrp->config);
	engine_read_ports(odmrp);
	extensions_configure(odmrp);
	/* Until now an extension may have pointed into the old lists. */
	odmrp_config_release(&old);

	TABLE_FOREACH(session, &odmrp->sessions) {
		/*
		 * A session cannot change between flooded and routed, so end it. Its next packet or
		 * query creates it again.
		 */
		if ((session->flood != NULL) != flood_covers(odmrp, &session->key) ||
		    !control_routes_to(odmrp->control, &session->key.group))
			session_end(session);
		else
			session_publish(session);
	}
	return 0;
}

static bool
kind_takes(const struct odmrp *odmrp, const struct odmrp_message *message)
{
	const struct session_kind *kind = session_kind_of(odmrp, &message->key);

	return kind->takes_message == NULL || kind->takes_message(message);
}

/* The wire checks most of this too, but the engine must be safe with any codec. */
static bool
is_sensible(const struct odmrp *odmrp, const struct wire_sender *sender,
	    const struct odmrp_message *message)
{
	return engine_can_route(odmrp, &message->key) && kind_takes(odmrp, message) &&
	       ip_addr_family(&sender->addr) == ip_addr_family(&message->key.source) &&
	       !ip_addr_is_unspecified(&sender->addr) && !ip_addr_is_multicast(&sender->addr);
}

/* A timer that is long overdue shows that the process was stopped or starved. */
static void
check_for_stall(struct odmrp *odmrp)
{
	usec_t due = timer_next(&odmrp->control->timers);
	usec_t now = engine_now(odmrp);

	if (due < now && now - due > from_ms(odmrp->config.ack_timeout_ms))
		odmrp->stalled_at = now;
}

/* In a format whose replies name no round, a reply counts for the round that we are in. */
static const struct odmrp_message *
in_present_round(const struct odmrp *odmrp, const struct odmrp_message *reply,
		 struct odmrp_message *copy)
{
	const struct session *session = session_find(odmrp, &reply->key);

	*copy = *reply;
	if (session != NULL)
		copy->seq = session->route.seq;
	return copy;
}

void
odmrp_receive(struct odmrp *odmrp, const struct wire_sender *sender,
	      const struct odmrp_message *message)
{
	struct odmrp_message copy;
	struct neighbor *from;

	if (!is_sensible(odmrp, sender, message)) {
		odmrp->counters[ODMRP_BAD_ADDRESS]++;
		return;
	}
	if (flood_covers(odmrp, &message->key)) {
		odmrp->counters[ODMRP_FOR_FLOODED]++;
		return;
	}
	check_for_stall(odmrp);
	from = neighbor_heard(odmrp, sender);
	if (from == NULL || !throttle_admit(from, &message->key))
		return;
	if (odmrp->config.format.replies_omit_round && message->kind == ODMRP_JOIN_REPLY)
		message = in_present_round(odmrp, message, &copy);
	extensions_received(odmrp, from, message);
	if (message->kind == ODMRP_JOIN_QUERY)
		query_receive(odmrp, from, message);
	else if (message->kind == ODMRP_JOIN_REPLY)
		child_receive_reply(odmrp, from, message);
}

static void
start_source(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
	     const struct query_data *first)
{
	extensions_source_heard(odmrp, key);
	origin_start(odmrp, port, key, first);
}

void
odmrp_first_data(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
		 const struct query_data *first)
{
	if (!engine_can_route(odmrp, key))
		odmrp->counters[ODMRP_BAD_ADDRESS]++;
	else if (flood_covers(odmrp, key))
		flood_start(odmrp, port, key);
	else if (odmrp->control->ports[port].role == PORT_HOST)
		start_source(odmrp, port, key, first);
}

void
odmrp_members_changed(struct odmrp *odmrp, const struct ip_addr *group)
{
	const struct index_entry *entry = index_find(odmrp, BY_GROUP, group);

	if (entry == NULL)
		return;
	for (struct session *session = entry->sessions; session != NULL;
	     session = session->links[BY_GROUP].next)
		session_update_members(session);
}

static void
release_source(struct session *session)
{
	if (session->origin != NULL) {
		origin_stop(session);
	} else {
		session->ingress = PORT_NONE;
		session_publish(session);
	}
}

void
odmrp_port_changed(struct odmrp *odmrp, unsigned int port)
{
	const struct control_port *state = &odmrp->control->ports[port];
	bool has_hosts = state->name != NULL && state->up && state->role == PORT_HOST;
	struct session *session;

	engine_read_ports(odmrp);
	neighbors_pardon(odmrp, port);
	TABLE_FOREACH(session, &odmrp->sessions) {
		if (session->ingress == port && !has_hosts)
			release_source(session);
		/*
		 * A branch survives its port going down, but not its removal: the number may be
		 * reused.
		 */
		if (state->name == NULL)
			forwarding_remove(session, port);
		session_update_members(session);
	}
}

void
odmrp_release_sources(struct odmrp *odmrp, unsigned int port, enum ip_family family)
{
	struct session *session;

	TABLE_FOREACH(session, &odmrp->sessions) {
		if (session->ingress == port && ip_addr_family(&session->key.source) == family)
			release_source(session);
	}
}
