/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/rounds/query.h"

#include <stdlib.h>

#include "control/odmrp/rounds/origin.h"
#include "control/odmrp/seq.h"
#include "control/odmrp/tables/session.h"

/*
 * Late copies of an old query do not come this long after the last round began. A number that looks
 * old then means that the source's router has restarted.
 */
#define RESTART_SILENCE USEC_PER_SEC

static usec_t
lifetime_of(const struct odmrp_config *config, const struct join_query *query)
{
	/* The route must outlast the query's copies, or each would open the round again. */
	usec_t shortest = from_ms(config->ack_timeout_ms) * (config->retransmissions + 1);
	usec_t longest = from_ms(MAX(config->max_validity_ms, config->route_timeout_ms));

	if (query->validity == 0)
		return from_ms(config->route_timeout_ms);
	return MIN(MAX(query->validity, shortest), longest);
}

static bool
is_late_copy(const struct session *session, uint32_t seq)
{
	const struct route *route = &session->route;
	usec_t silence = MIN(RESTART_SILENCE, (route->expires - route->refreshed) / 2);

	return !seq_is_newer(&session->odmrp->config, seq, route->seq) &&
	       engine_now(session->odmrp) - route->refreshed < silence;
}

static void
relay(struct session *session, const struct odmrp_message *received)
{
	struct odmrp *odmrp = session->odmrp;
	unsigned int port = route_next_hop(session)->neighbor->key.port;
	portset_t arrival = PORT_BIT(port);
	portset_t ports = engine_ports(odmrp, &session->key) & ~(arrival & ~odmrp->radio_ports);
	struct odmrp_message message = *received;
	struct join_query *query = &message.query;

	if ((query->has_hop_limit && query->hop_limit <= 1) ||
	    (query->has_hop_count && query->hop_count >= UINT8_MAX - 1)) {
		odmrp->counters[ODMRP_QUERIES_HOP_LIMIT]++;
		return;
	}
	if (query->has_hop_limit)
		query->hop_limit--;
	if (query->has_hop_count)
		query->hop_count++;
	if (ports == 0 || !extensions_may_relay(session, &message))
		return;
	odmrp->counters[ODMRP_QUERIES_RELAYED]++;
	outbox_send(odmrp, ports, &message);
}

/*
 * The query is relayed before our reply is sent, so that children already know us as a parent when
 * they overhear that reply.
 */
static void
choose(struct session *session, const struct odmrp_message *query)
{
	route_choose(session);
	relay(session, query);
	reply_update(session);
	session_publish(session);
}

static void
choice_due(struct control *control, struct timer *timer)
{
	struct choice *choice = CONTAINER_OF(timer, struct choice, timer);
	struct odmrp_message *query = choice->query;

	(void)control;
	choice->query = NULL;
	choose(choice->session, query);
	free(query);
}

/* A blacklisted neighbour is taken only if no other offers the route in time. */
static usec_t
choice_time(const struct neighbor *best, usec_t earliest)
{
	if (neighbor_is_blacklisted(best))
		return earliest + from_ms(best->odmrp->config.ack_timeout_ms);
	return earliest;
}

/* Keeps the best query so far until the time to choose. False if there is no memory for it. */
static bool
wait_for_others(struct session *session, const struct odmrp_message *query, usec_t earliest,
		usec_t at)
{
	struct odmrp_message *copy = engine_copy_message(session->odmrp, query);
	struct choice *choice = session->route.choice;

	if (copy != NULL && choice == NULL)
		choice = engine_alloc(session->odmrp, sizeof(*choice));
	if (copy == NULL || choice == NULL) {
		free(copy);
		return false;
	}
	free(choice->query);
	choice->query = copy;
	choice->session = session;
	choice->earliest = earliest;
	choice->timer.fire = choice_due;
	timer_arm(&session->odmrp->control->timers, &choice->timer, at);
	session->route.choice = choice;
	return true;
}

static void
consider(struct session *session, struct neighbor *from, const struct odmrp_message *query,
	 usec_t earliest)
{
	usec_t at = choice_time(from, earliest);

	if (!route_offer(session, from, query))
		return;
	if (at <= engine_now(session->odmrp) || !wait_for_others(session, query, earliest, at))
		choose(session, query);
}

static void
receive_copy(struct session *session, struct neighbor *from, const struct odmrp_message *query)
{
	session->odmrp->counters[ODMRP_QUERIES_DUPLICATE]++;
	if (session->route.choice != NULL) {
		consider(session, from, query, session->route.choice->earliest);
	} else if (session->route.parent_count > 0) {
		route_offer(session, from, query);
		reply_update(session);
	}
}

static void
open_round(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *query)
{
	struct session *session = session_obtain(odmrp, &query->key, from);

	/* Without a session we could not tell the query's copies apart, so we do not relay it. */
	if (session == NULL)
		return;
	route_open_round(session, query->seq, lifetime_of(&odmrp->config, &query->query));
	if (!session->is_published && !session_admit(session))
		return;
	odmrp->counters[ODMRP_QUERIES_ACCEPTED]++;
	extensions_query_accepted(session, from, query);
	consider(session, from, query,
		 engine_now(odmrp) + extensions_choice_delay(odmrp, from, query));
}

static bool
is_own(const struct odmrp *odmrp, struct session *session, const struct odmrp_message *query)
{
	if (session != NULL && session->origin != NULL)
		return !origin_yield(session, query->seq);
	return engine_owns_address(odmrp, &query->key.source);
}

void
query_receive(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *query)
{
	struct session *session = session_find(odmrp, &query->key);
	bool known = session != NULL && route_is_live(session);

	if (is_own(odmrp, session, query))
		odmrp->counters[ODMRP_QUERIES_OWN]++;
	else if (known && query->seq == session->route.seq)
		receive_copy(session, from, query);
	else if (known && is_late_copy(session, query->seq))
		odmrp->counters[ODMRP_QUERIES_OLD]++;
	else
		open_round(odmrp, from, query);
}
