/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/standby.h"

#include "control/odmrp/tables/session.h"

/* A first try often collides with the query's flood, but a second only on a busy channel. */
#define CONGESTED_TRANSMISSIONS 3

void
standby_open_round(struct session *session)
{
	struct standby *standby = &session->standby;
	bool renewed = route_is_live(session) && !standby->carries_round;

	standby->until = renewed ? session->route.refreshed + forwarding_lifetime(session) : 0;
	standby->is_overdue = false;
	standby->carries_round = false;
}

/* The workers' count is read only now, since most replies are acknowledged in time. */
void
standby_note_overdue(struct session *session)
{
	if (!session->standby.is_overdue)
		session_saw_packets(session, &session->standby.packets_when_overdue);
	session->standby.is_overdue = true;
}

/* The link works both ways, so the earlier tries were lost to something else. */
void
standby_note_ack(struct session *session)
{
	struct odmrp *odmrp = session->odmrp;

	if (session->reply.transmissions >= CONGESTED_TRANSMISSIONS)
		odmrp->congested_until =
			engine_now(odmrp) + from_ms(odmrp->config.route_timeout_ms);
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

bool
standby_take_round(struct session *session)
{
	struct standby *standby = &session->standby;
	struct odmrp *odmrp = session->odmrp;
	bool came_lately = session_saw_packets(session, &standby->packets_when_failed);
	bool still_comes = standby->packets_when_failed != standby->packets_when_overdue;
	bool is_congested = odmrp->congested_until > engine_now(odmrp);

	standby->carries_round =
		is_congested ? came_lately : still_comes && lasts_another_round(session);
	if (standby->carries_round)
		odmrp->counters[ODMRP_REPLIES_LET_PASS]++;
	return standby->carries_round;
}
