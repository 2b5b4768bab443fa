/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/tables/flood.h"

#include <stdlib.h>

#include "control/odmrp/tables/session.h"

struct flood {
	struct session *session;
	struct timer check;
	uint64_t packets;
	usec_t last_seen;
};

static void
schedule_check(struct flood *flood)
{
	const struct odmrp *odmrp = flood->session->odmrp;

	control_arm(odmrp->control, &flood->check, from_ms(odmrp->config.refresh_interval_ms) / 2);
}

static void
check_due(struct control *control, struct timer *timer)
{
	struct flood *flood = CONTAINER_OF(timer, struct flood, check);
	struct session *session = flood->session;

	if (session_saw_packets(session, &flood->packets)) {
		flood->last_seen = control->now;
	} else if (control->now - flood->last_seen >=
		   from_ms(session->odmrp->config.source_idle_timeout_ms)) {
		session_end(session);
		return;
	} else {
		/*
		 * The source is silent, and may have moved to another router. No query would tell
		 * us so, so accept its packets from the mesh from now on.
		 */
		session->ingress = PORT_NONE;
	}
	session_publish(session);
	schedule_check(flood);
}

void
flood_start(struct odmrp *odmrp, unsigned int port, const struct session_key *key)
{
	struct session *session = session_obtain(odmrp, key, NULL);

	if (session == NULL)
		return;
	if (session->flood == NULL)
		session->flood = engine_alloc(odmrp, sizeof(*session->flood));
	if (session->flood == NULL) {
		session_free(session);
		return;
	}
	session->flood->session = session;
	session->flood->check.fire = check_due;
	session->flood->last_seen = engine_now(odmrp);
	schedule_check(session->flood);
	if (odmrp->control->ports[port].role == PORT_HOST)
		session->ingress = port;
	session_admit(session);
}

void
flood_free(struct session *session)
{
	if (session->flood == NULL)
		return;
	control_stop(session->odmrp->control, &session->flood->check);
	free(session->flood);
	session->flood = NULL;
}
