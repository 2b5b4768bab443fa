/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mobility/refresh.h"

#include <stdlib.h>

#include "control/odmrp/extensions/mobility/mobility.h"
#include "control/odmrp/extensions/mobility/path_lifetime.h"
#include "control/odmrp/rounds/origin.h"

#define REVIEWS_PER_LEAD_TIME 4

/* The breaks that are predicted in one round of a session whose mesh we are on. */
struct forecast {
	struct table_entry entry;
	struct session_key key;
	usec_t round;	 /* when the round began */
	usec_t below;	 /* the earliest break that a child has reported */
	usec_t reported; /* the break that we last reported to our parent */
	uint8_t reminders;
};

struct refresh {
	struct extension extension;
	struct table forecasts;
	struct timer review;
};

static struct refresh *
refresh_of(struct extension *self)
{
	return CONTAINER_OF(self, struct refresh, extension);
}

static usec_t
review_interval(const struct odmrp *odmrp)
{
	return from_ms(odmrp->config.mobility.lead_time_ms) / REVIEWS_PER_LEAD_TIME;
}

static bool
is_current(const struct forecast *forecast, const struct session *session)
{
	return forecast != NULL && session != NULL && route_is_live(session) &&
	       forecast->round == session->route.refreshed;
}

static struct forecast *
forecast_obtain(struct refresh *refresh, const struct session *session)
{
	struct forecast *forecast = table_find(&refresh->forecasts, &session->key);
	struct odmrp *odmrp = session->odmrp;

	if (is_current(forecast, session))
		return forecast;
	if (forecast == NULL && table_count(&refresh->forecasts) >= odmrp->config.max_sessions)
		odmrp->counters[ODMRP_PREDICTION_LIMIT]++;
	else if (forecast == NULL)
		forecast = engine_insert(odmrp, &refresh->forecasts, sizeof(*forecast),
					 offsetof(struct forecast, key), &session->key);
	if (forecast == NULL)
		return NULL;
	forecast->round = session->route.refreshed;
	forecast->below = TIME_NEVER;
	forecast->reported = TIME_NEVER;
	forecast->reminders = 0;
	if (!timer_is_armed(&refresh->review))
		control_arm(odmrp->control, &refresh->review, review_interval(odmrp));
	return forecast;
}

static void
forecast_free(struct refresh *refresh, struct forecast *forecast)
{
	table_remove(&refresh->forecasts, &forecast->entry);
	free(forecast);
}

static usec_t
earliest_break(const struct forecast *forecast, struct session *session)
{
	usec_t above = path_breaks(session);

	return MIN(above, forecast->below);
}

/* The time from a query at `start` to the next, which must come a lead time before the break. */
static usec_t
interval_before(const struct odmrp *odmrp, usec_t start, usec_t breaks)
{
	const struct mobility_config *config = &odmrp->config.mobility;
	usec_t earliest = start + from_ms(config->lead_time_ms);

	return MAX(MAX(breaks, earliest) - earliest, from_ms(config->min_refresh_ms));
}

static void
reply_again(struct forecast *forecast, struct session *session, usec_t breaks)
{
	const struct neighbor *parent = route_next_hop(session)->neighbor;
	const struct odmrp_message message = {
		.kind = ODMRP_JOIN_REPLY,
		.key = session->key,
		.seq = session->route.seq,
		.reply.next_hop = parent->key.addr,
		.reply.leaf = !session->reply.as_forwarder,
	};

	forecast->reported = breaks;
	session->odmrp->counters[ODMRP_PREDICTION_UPDATES]++;
	outbox_send(session->odmrp, PORT_BIT(parent->key.port), &message);
}

static bool
has_replied(struct session *session)
{
	return route_next_hop(session) != NULL &&
	       (session->members != 0 || session->reply.for_others) &&
	       (session->reply.state == ODMRP_REPLY_PENDING ||
		session->reply.state == ODMRP_REPLY_ACKED);
}

/*
 * Passes a predicted break on: the source's router refreshes sooner, and any other replies again. A
 * break less than half a lead time before the one last reported is not worth a reply.
 */
static void
act_on(struct forecast *forecast, struct session *session)
{
	usec_t margin = from_ms(session->odmrp->config.mobility.lead_time_ms) / 2;
	usec_t breaks = earliest_break(forecast, session);

	if (breaks == TIME_NEVER)
		return;
	if (session->origin != NULL)
		origin_refresh_within(session,
				      interval_before(session->odmrp, forecast->round, breaks));
	else if (has_replied(session) && breaks + margin < forecast->reported)
		reply_again(forecast, session, breaks);
}

/*
 * A reply that reports a coming break should bring the source's next query forward. Only that query
 * shows that the report arrived, so we repeat the report while the query is overdue.
 */
static void
remind(struct forecast *forecast, struct session *session)
{
	const struct odmrp *odmrp = session->odmrp;
	usec_t waited = engine_now(odmrp) - forecast->round;

	if (!has_replied(session) || forecast->reminders >= odmrp->config.retransmissions ||
	    forecast->reported == TIME_NEVER ||
	    waited < interval_before(odmrp, forecast->round, forecast->reported) +
			     review_interval(odmrp))
		return;
	forecast->reminders++;
	reply_again(forecast, session, forecast->reported);
}

static void
review_due(struct control *control, struct timer *timer)
{
	struct refresh *refresh = CONTAINER_OF(timer, struct refresh, review);
	struct odmrp *odmrp = refresh->extension.odmrp;
	struct forecast *forecast;

	TABLE_FOREACH(forecast, &refresh->forecasts) {
		struct session *session = session_find(odmrp, &forecast->key);

		if (refresh->extension.enabled && is_current(forecast, session)) {
			remind(forecast, session);
			act_on(forecast, session);
		} else {
			forecast_free(refresh, forecast);
		}
	}
	if (table_count(&refresh->forecasts) > 0)
		control_arm(control, timer, review_interval(odmrp));
}

/* The session, if the message belongs to its present round. */
static struct session *
session_in_round(const struct odmrp *odmrp, const struct odmrp_message *message)
{
	struct session *session = session_find(odmrp, &message->key);

	if (session == NULL || !route_is_live(session) || session->route.seq != message->seq)
		return NULL;
	return session;
}

static bool
names_us(const struct odmrp *odmrp, unsigned int port, const struct odmrp_message *reply)
{
	return ip_addr_equal(&reply->reply.next_hop, engine_address(odmrp, port, &reply->key));
}

/* A loop or a repair adds links that no one has predicted. */
static bool
is_detour(const struct odmrp_message *message)
{
	return message->kind == ODMRP_LOOP_MARKING ||
	       (message->kind == ODMRP_JOIN_REPLY && message->reply.repair_hop_limit != 0);
}

static void
received(struct extension *self, struct neighbor *from, const struct odmrp_message *message)
{
	bool detour = is_detour(message);
	struct forecast *forecast;
	struct session *session;
	usec_t breaks;

	if (!detour &&
	    (message->kind != ODMRP_JOIN_REPLY || !names_us(self->odmrp, from->key.port, message)))
		return;
	session = session_in_round(self->odmrp, message);
	forecast = session != NULL ? forecast_obtain(refresh_of(self), session) : NULL;
	if (forecast == NULL)
		return;
	breaks = detour ? path_unknown(session) : path_read(session, &message->reply.lifetime);
	forecast->below = MIN(forecast->below, breaks);
	/* If this is our first child, the reply that is about to go out will carry the news. */
	if (session->origin != NULL || session->reply.for_others)
		act_on(forecast, session);
}

static void
sending(struct extension *self, unsigned int port, struct odmrp_message *message)
{
	struct forecast *forecast;
	struct session *session;

	if (message->kind != ODMRP_JOIN_REPLY || is_detour(message) ||
	    names_us(self->odmrp, port, message))
		return;
	session = session_in_round(self->odmrp, message);
	forecast = session != NULL ? forecast_obtain(refresh_of(self), session) : NULL;
	if (forecast == NULL)
		return;
	forecast->reported = earliest_break(forecast, session);
	message->reply.lifetime = path_write(session, forecast->reported);
}

/* The longest refresh interval whose validity time a router with our settings would accept. */
static usec_t
longest_interval(const struct odmrp_config *config)
{
	usec_t validity = from_ms(MAX(config->max_validity_ms, config->route_timeout_ms));

	return MIN(from_ms(config->mobility.max_refresh_ms),
		   validity * config->refresh_interval_ms / config->route_timeout_ms);
}

/*
 * Lengthens the interval if the last round's paths are predicted to outlast it. This must be
 * decided as the query is made, because the query's validity follows from the interval; this
 * round's replies can only shorten it.
 */
static usec_t
refresh_interval(struct extension *self, struct session *session, usec_t interval)
{
	const struct forecast *forecast = table_find(&refresh_of(self)->forecasts, &session->key);
	struct odmrp *odmrp = self->odmrp;
	usec_t predicted;

	if (!is_current(forecast, session) || session->route.parent_count > 0)
		return interval;
	predicted = interval_before(odmrp, engine_now(odmrp), earliest_break(forecast, session));
	predicted = MIN(predicted, longest_interval(&odmrp->config));
	if (predicted <= interval)
		return interval;
	odmrp->counters[ODMRP_ROUNDS_EXTENDED]++;
	return predicted;
}

bool
odmrp_prediction_find(const struct odmrp *odmrp, const struct session_key *key,
		      struct odmrp_prediction_view *view)
{
	const struct refresh *refresh = extension_state(odmrp, &refresh_extension);
	const struct forecast *forecast = table_find(&refresh->forecasts, key);
	struct session *session = session_find(odmrp, key);

	if (!is_current(forecast, session))
		return false;
	view->breaks = earliest_break(forecast, session);
	view->is_predicted = view->breaks != path_unknown(session);
	return true;
}

static void
init(struct extension *self)
{
	refresh_of(self)->forecasts = engine_table(self->odmrp, sizeof(struct session_key));
	refresh_of(self)->review.fire = review_due;
}

static void
release(struct extension *self)
{
	struct forecast *forecast;

	control_stop(self->odmrp->control, &refresh_of(self)->review);
	TABLE_FOREACH(forecast, &refresh_of(self)->forecasts)
		forecast_free(refresh_of(self), forecast);
}

const struct extension_ops refresh_extension = {
	.size = sizeof(struct refresh),
	.is_enabled = mobility_is_enabled,
	.init = init,
	.release = release,
	.received = received,
	.sending = sending,
	.refresh_interval = refresh_interval,
};
