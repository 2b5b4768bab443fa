/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/standby.h"

#include "control/odmrp/session.h"

/* If fewer were due during a reply's retransmissions, their absence shows nothing. */
#define TELLING_PACKETS 2

/* A round that the standby carried renewed no forwarder, so the next has none to rely on. */
void
standby_open_round(struct session *session)
{
	bool renewed = route_is_live(session) && !session->standby.carries_round;

	session->standby = (struct standby){
		.until = renewed ? session->route.refreshed + forwarding_lifetime(session) : 0,
	};
}

/* The workers' count is read only now, since nearly every reply is acknowledged in time. */
void
standby_note_overdue(struct session *session)
{
	if (!session->standby.has_count)
		session_saw_packets(session, &session->standby.packets);
	session->standby.has_count = true;
}

/* That is, until the next round's reply could have failed too. */
static bool
lasts_another_round(const struct session *session)
{
	const struct odmrp_config *config = &session->odmrp->config;
	usec_t validity = session->route.expires - session->route.refreshed;
	usec_t interval = validity * config->refresh_interval_ms / config->route_timeout_ms;

	return session->standby.until > engine_now(session->odmrp) + interval;
}

static bool
is_slow_stream(const struct session *session)
{
	const struct odmrp_config *config = &session->odmrp->config;
	usec_t age = engine_now(session->odmrp) - session->created;
	usec_t waited = from_ms(config->ack_timeout_ms) * config->retransmissions;
	uint64_t packets = session->standby.packets;

	return packets > 0 && age / packets > waited / TELLING_PACKETS;
}

static bool
a_parent_heard_us_lately(const struct session *session)
{
	usec_t lately = from_ms(session->odmrp->config.route_timeout_ms);

	for (unsigned int i = 0; i < session->route.parent_count; i++) {
		usec_t answered = session->route.parents[i].neighbor->last_answer;

		if (answered != 0 && engine_now(session->odmrp) - answered < lately)
			return true;
	}
	return false;
}

bool
standby_take_round(struct session *session)
{
	struct standby *standby = &session->standby;

	standby->carries_round = lasts_another_round(session) &&
				 (session_saw_packets(session, &standby->packets) ||
				  (is_slow_stream(session) && a_parent_heard_us_lately(session)));
	if (standby->carries_round)
		session->odmrp->counters[ODMRP_REPLIES_LET_PASS]++;
	return standby->carries_round;
}
