/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/standby.h"

#include "control/odmrp/tables/session.h"

/* A first try often collides with the query's flood, but a second only on a busy channel. */
#define CONGESTED_TRANSMISSIONS 3

struct standby {
	struct extension extension;
	usec_t congested_until; /* the channel counts as congested before this time */
};

struct standby_session {
	usec_t until; /* when the last round's forwarders expire; 0 if it made none */
	/* The session's count of packets at two moments, to tell whether data still arrives. */
	uint64_t packets_when_overdue; /* at this round's first timeout, if `is_overdue` */
	uint64_t packets_when_failed;  /* at the latest failure of a reply */
	bool is_overdue;
	bool carries_round; /* this round was left to the earlier forwarders */
};

static struct standby *
standby_of(struct extension *self)
{
	return CONTAINER_OF(self, struct standby, extension);
}

static void
round_ending(struct extension *self, struct session *session)
{
	struct standby_session *state = extension_session_state(self, session);
	bool renewed = route_is_live(session) && !state->carries_round;

	state->until = renewed ? session->route.refreshed + forwarding_lifetime(session) : 0;
	state->is_overdue = false;
	state->carries_round = false;
}

static void
ack_wait_ended(struct extension *self, struct session *session, bool acked)
{
	struct standby_session *state = extension_session_state(self, session);
	const struct odmrp *odmrp = self->odmrp;

	/* An acknowledgement proves a two-way link, so the earlier tries were lost to congestion.
	 */
	if (acked && session->reply.transmissions >= CONGESTED_TRANSMISSIONS)
		standby_of(self)->congested_until =
			engine_now(odmrp) + from_ms(odmrp->config.route_timeout_ms);
	/* Most replies are acknowledged in time, so the workers' count is read only at a timeout.
	 */
	if (!acked && !state->is_overdue) {
		session_saw_packets(session, &state->packets_when_overdue);
		state->is_overdue = true;
	}
}

/*
 * Whether the earlier forwarders last for one more refresh interval. The next chance to seek a
 * detour comes when the next round's reply fails, and they must carry the data until then.
 */
static bool
lasts_another_round(const struct standby_session *state, const struct session *session)
{
	const struct odmrp_config *config = &session->odmrp->config;
	usec_t validity = session->route.expires - session->route.refreshed;
	usec_t interval = validity * config->refresh_interval_ms / config->route_timeout_ms;

	return state->until > engine_now(session->odmrp) + interval;
}

/* Decides whether the round, whose reply has failed, is left to the earlier forwarders. */
static bool
take_round(struct extension *self, struct session *session)
{
	struct standby_session *state = extension_session_state(self, session);
	bool came_lately = session_saw_packets(session, &state->packets_when_failed);
	bool still_comes = state->packets_when_failed != state->packets_when_overdue;
	bool is_congested = standby_of(self)->congested_until > engine_now(self->odmrp);

	state->carries_round =
		is_congested ? came_lately : still_comes && lasts_another_round(state, session);
	if (state->carries_round)
		self->odmrp->counters[ODMRP_REPLIES_LET_PASS]++;
	return state->carries_round;
}

/* A reply that comes back from a broken detour has a real fault behind it, not congestion. */
static bool
may_detour(struct extension *self, struct session *session)
{
	return session->reply.state == ODMRP_REPLY_DETOUR || !take_round(self, session);
}

const struct extension_ops standby_extension = {
	.size = sizeof(struct standby),
	.session_size = sizeof(struct standby_session),
	.round_ending = round_ending,
	.ack_wait_ended = ack_wait_ended,
	.may_detour = may_detour,
};
