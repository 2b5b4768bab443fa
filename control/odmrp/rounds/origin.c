/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/rounds/origin.h"

#include <stdlib.h>

#include "control/odmrp/seq.h"
#include "control/odmrp/tables/session.h"

/*
 * When a source moves to us, we start this far past its old router's sequence number: further than
 * that router can count before it hears us.
 */
#define TAKEOVER_LEAD 4096
/* With no reply at all, a session's first packets are held for this many hold times. */
#define PATIENCE 5

struct origin {
	struct session *session;
	struct timer refresh;
	struct timer hold;
	unsigned int holds; /* hold times that have passed with no reply */
	uint64_t packets;
	usec_t interval; /* from the last query to the next, before jitter */
	usec_t validity;
	usec_t quiet; /* the intervals since data was last seen */
};

/*
 * Deadlines are rounded to a grid as wide as the jitter, so that sessions which are due at about
 * the same time share packets. The deadline leaves room for the outbox's jitter, so the interval is
 * an upper bound (RFC 5148, 5.1).
 */
static void
schedule_refresh(struct origin *origin, usec_t interval)
{
	const struct session *session = origin->session;
	usec_t jitter = from_ms(session->odmrp->config.jitter_ms);
	usec_t grid = MAX(jitter, USEC_PER_MS);
	usec_t at = session->route.refreshed + MAX(interval, 2 * grid) - jitter;

	origin->interval = interval;
	timer_arm(&session->odmrp->control->timers, &origin->refresh, at - at % grid);
}

static uint32_t
next_seq(const struct session *session)
{
	const struct odmrp_config *config = &session->odmrp->config;
	struct index_entry *source = session->links[BY_SOURCE].owner;

	source->last_seq = seq_add(config, source->last_seq, 1);
	if (route_is_live(session) && !seq_is_newer(config, source->last_seq, session->route.seq))
		source->last_seq = seq_add(config, session->route.seq, TAKEOVER_LEAD);
	return source->last_seq;
}

/* Opens the next round, and returns its query. */
static struct odmrp_message
begin_round(struct session *session)
{
	const struct odmrp_config *config = &session->odmrp->config;
	usec_t interval =
		extensions_refresh_interval(session, from_ms(config->refresh_interval_ms));
	usec_t validity = interval * config->route_timeout_ms / config->refresh_interval_ms;

	/* Other routers round the validity up by as much as 12.5% (RFC 5497, 5). */
	route_open_round(session, next_seq(session), validity + validity / 8);
	session->route.hops = 0;
	session->origin->validity = validity;
	schedule_refresh(session->origin, interval);
	return (struct odmrp_message){
		.kind = ODMRP_JOIN_QUERY,
		.key = session->key,
		.seq = session->route.seq,
		.query.has_hop_limit = true,
		.query.has_hop_count = true,
		.query.hop_limit = config->hop_limit,
		.query.validity = validity,
	};
}

static void
send_query(struct session *session, const struct odmrp_message *query)
{
	struct odmrp *odmrp = session->odmrp;
	portset_t ports = engine_ports(odmrp, &query->key);

	if (ports == 0 ||
	    (session->kind->wants_query != NULL && !session->kind->wants_query(session)))
		return;
	odmrp->counters[ODMRP_QUERIES_ORIGINATED]++;
	outbox_send(odmrp, ports, query);
}

static void
refresh(struct session *session)
{
	struct odmrp_message query = begin_round(session);

	extensions_query_made(session, &query, NULL);
	session_publish(session);
	send_query(session, &query);
}

static void
refresh_due(struct control *control, struct timer *timer)
{
	struct origin *origin = CONTAINER_OF(timer, struct origin, refresh);
	struct session *session = origin->session;

	(void)control;
	/* A held session is not idle: the workers count its packets only on releasing them. */
	if (session_saw_packets(session, &origin->packets) || session->hold)
		origin->quiet = 0;
	else
		origin->quiet += origin->interval;
	if (origin->quiet >= from_ms(session->odmrp->config.source_idle_timeout_ms))
		origin_stop(session);
	else
		refresh(session);
}

static void
arm_hold(struct session *session)
{
	uint32_t least = session->kind->least_hold_ms;

	control_arm(session->odmrp->control, &session->origin->hold,
		    from_ms(MAX(session->odmrp->config.hold_time_ms, least)));
}

static void
hold_over(struct control *control, struct timer *timer)
{
	struct origin *origin = CONTAINER_OF(timer, struct origin, hold);
	struct session *session = origin->session;
	bool is_wanted = session->branches != NULL || session->published.mesh_out != 0 ||
			 (session->members & ~PORT_BIT(session->ingress)) != 0;

	(void)control;
	if (is_wanted || ++origin->holds == PATIENCE) {
		session->hold = false;
		session_publish(session);
		return;
	}
	arm_hold(session);
	/* No reply has come, so the first query may have been lost: send another. */
	if (origin->holds == 1)
		refresh(session);
}

/*
 * After the first reply, packets are held for one more hold time. The wait has to be a fixed one: a
 * far member's reply ends where it meets a near member's path, so nothing that reaches the source
 * says that the mesh is complete.
 */
void
origin_first_reply(struct session *session)
{
	if (session->hold)
		arm_hold(session);
}

static void
start_hold(struct session *session)
{
	const struct odmrp *odmrp = session->odmrp;

	session->hold = session->kind->least_hold_ms > 0 ||
			(odmrp->config.hold_time_ms > 0 && engine_ports(odmrp, &session->key) != 0);
	if (session->hold)
		arm_hold(session);
}

static void
become_origin(struct session *session, struct origin *origin, unsigned int port,
	      const struct query_data *first)
{
	struct odmrp *odmrp = session->odmrp;
	struct odmrp_message query;

	if (route_is_live(session) && session->route.parent_count > 0)
		odmrp->counters[ODMRP_SOURCES_MOVED]++;
	origin->session = session;
	origin->refresh.fire = refresh_due;
	origin->hold.fire = hold_over;

	forwarding_clear(session);
	session_set_via(session, NULL);
	session->origin = origin;
	session->ingress = port;
	start_hold(session);
	query = begin_round(session);
	extensions_query_made(session, &query, first);
	if (session_admit(session))
		send_query(session, &query);
}

void
origin_start(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
	     const struct query_data *first)
{
	struct session *session = session_obtain(odmrp, key, NULL);
	struct origin *origin;

	if (session == NULL)
		return;
	if (session->origin != NULL) {
		if (session->ingress != port) {
			odmrp->counters[ODMRP_SOURCES_MOVED]++;
			session->piggybacked = false;
		}
		session->ingress = port;
		session_publish(session);
		return;
	}
	origin = engine_alloc(odmrp, sizeof(*origin));
	if (origin != NULL)
		become_origin(session, origin, port, first);
	else
		session_admit(session);
}

void
origin_free(struct session *session)
{
	struct origin *origin = session->origin;

	if (origin == NULL)
		return;
	control_stop(session->odmrp->control, &origin->refresh);
	control_stop(session->odmrp->control, &origin->hold);
	extensions_source_stopped(session);
	free(origin);
	session->origin = NULL;
}

void
origin_stop(struct session *session)
{
	forwarding_clear(session);
	origin_free(session);
	session->ingress = PORT_NONE;
	session->piggybacked = false;
	session->hold = false;
	session_publish(session);
}

bool
origin_yield(struct session *session, uint32_t seq)
{
	struct odmrp *odmrp = session->odmrp;

	/*
	 * If the source is still here, its next packet takes the session back. Two routers that
	 * both hear the source would swap it without end, so we pause after each yield.
	 */
	if (!seq_is_newer(&odmrp->config, seq, session->route.seq) ||
	    engine_now(odmrp) < session->next_yield)
		return false;
	session->next_yield = engine_now(odmrp) + from_ms(odmrp->config.refresh_interval_ms) / 2;
	odmrp->counters[ODMRP_SOURCES_MOVED]++;
	origin_stop(session);
	return true;
}

usec_t
origin_validity(const struct session *session)
{
	return session->origin->validity;
}

void
origin_refresh_within(struct session *session, usec_t interval)
{
	if (interval < session->origin->interval)
		schedule_refresh(session->origin, interval);
}
