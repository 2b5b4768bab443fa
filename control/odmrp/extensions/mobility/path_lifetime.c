/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mobility/path_lifetime.h"

#include <math.h>

#include "control/odmrp/extensions/mobility/position.h"
#include "control/odmrp/extensions/mobility/signal.h"

/* A parent's merit is the milliseconds from the round's start to its path's break, up to this. */
#define MERIT_STABLE UINT32_MAX

static usec_t
lead_time(const struct session *session)
{
	return from_ms(session->odmrp->config.mobility.lead_time_ms);
}

usec_t
path_unknown(const struct session *session)
{
	return session->route.refreshed + from_ms(session->odmrp->config.refresh_interval_ms) +
	       lead_time(session);
}

/*
 * The time `seconds` from now, or TIME_NEVER if that is after the route expires. All such paths are
 * equally good, so the one that was heard first wins, rather than a longer way round.
 */
static usec_t
time_after(const struct session *session, double seconds)
{
	usec_t horizon = MAX(session->route.expires + lead_time(session), path_unknown(session));
	double time = (double)engine_now(session->odmrp) + seconds * USEC_PER_SEC;

	return time < (double)horizon ? (usec_t)time : TIME_NEVER;
}

usec_t
path_read(const struct session *session, const struct lifetime *lifetime)
{
	if (!lifetime->is_predicted)
		return path_unknown(session);
	return time_after(session, (double)lifetime->left / USEC_PER_SEC);
}

struct lifetime
path_write(const struct session *session, usec_t breaks)
{
	usec_t now = engine_now(session->odmrp);

	if (breaks == path_unknown(session))
		return (struct lifetime){0};
	return (struct lifetime){true, breaks == TIME_NEVER ? TIME_NEVER : MAX(breaks, now) - now};
}

static bool
is_on_radio(const struct neighbor *neighbor)
{
	return neighbor->odmrp->radio_ports & PORT_BIT(neighbor->key.port);
}

static usec_t
offer_breaks(const struct session *session, const struct neighbor *from,
	     const struct odmrp_message *query)
{
	const struct query_hop *hop = query_hop_from(query, &from->key.addr);
	usec_t so_far = path_read(session, &hop->lifetime);
	double seconds;

	if (!is_on_radio(from))
		return so_far;
	/* If only one of the two predictions is a number, fmin() gives that one. */
	seconds = fmin(position_link_seconds(session->odmrp, hop),
		       signal_link_seconds(session->odmrp, from->mac));
	return MIN(so_far, isnan(seconds) ? path_unknown(session) : time_after(session, seconds));
}

usec_t
path_breaks(struct session *session)
{
	const struct parent *parent = route_next_hop(session);
	usec_t strayed_at = position_strayed_at(session->odmrp);
	usec_t breaks = TIME_NEVER;
	double seconds;

	/* If we have left our track, the links to our children were mispredicted too. */
	if (strayed_at > session->route.refreshed)
		breaks = strayed_at;
	if (parent == NULL)
		return breaks;
	if (parent->merit != MERIT_STABLE)
		breaks = MIN(breaks, session->route.refreshed + from_ms(parent->merit));
	seconds = signal_link_seconds(session->odmrp, parent->neighbor->mac);
	if (!is_on_radio(parent->neighbor) || isnan(seconds))
		return breaks;
	return MIN(breaks, time_after(session, seconds));
}

static uint32_t
parent_merit(struct extension *self, const struct neighbor *from, const struct odmrp_message *query)
{
	const struct session *session = session_find(self->odmrp, &query->key);
	usec_t breaks = offer_breaks(session, from, query);
	bool predicted = breaks != path_unknown(session);

	self->odmrp->counters[predicted ? ODMRP_PATHS_PREDICTED : ODMRP_PATHS_UNPREDICTED]++;
	return MIN((breaks - session->route.refreshed) / USEC_PER_MS, MERIT_STABLE);
}

/*
 * How long to wait for better parents. Every relay waits, not only members, or a good path would be
 * hidden behind a bad first copy of the query. The better the offer, the shorter the wait, so that
 * good paths overtake. A session's first packets are held for a fixed time, so its first round does
 * not wait.
 */
static usec_t
choice_delay(struct extension *self, const struct neighbor *from, const struct odmrp_message *query)
{
	const struct session *session = session_find(self->odmrp, &query->key);
	usec_t lead = lead_time(session);
	usec_t left;

	if (session->route.previous_seq == session->route.seq)
		return 0;
	left = offer_breaks(session, from, query) - session->route.refreshed;
	return from_ms(self->odmrp->config.mobility.choice_delay_ms) * lead / MAX(left, lead);
}

static void
sending(struct extension *self, unsigned int port, struct odmrp_message *message)
{
	struct session *session;

	(void)port;
	if (message->kind != ODMRP_JOIN_QUERY)
		return;
	session = session_find(self->odmrp, &message->key);
	if (session != NULL && session->route.seq == message->seq)
		message->query.hop.lifetime = path_write(session, path_breaks(session));
}

const struct extension_ops path_lifetime_extension = {
	.is_enabled = mobility_is_enabled,
	.sending = sending,
	.choice_delay = choice_delay,
	.parent_merit = parent_merit,
};
