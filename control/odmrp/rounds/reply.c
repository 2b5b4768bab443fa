/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/rounds/reply.h"

#include "control/odmrp/rounds/child.h"
#include "control/odmrp/tables/session.h"

static timer_fn ack_overdue;

static usec_t
ack_timeout(const struct session *session)
{
	return from_ms(session->odmrp->config.ack_timeout_ms);
}

static void
set_state(struct session *session, enum odmrp_reply_state state)
{
	session->reply.state = state;
	control_stop(session->odmrp->control, &session->reply.timer);
}

void
reply_reset(struct session *session)
{
	control_stop(session->odmrp->control, &session->reply.timer);
	session->reply = (struct reply){0};
}

static void
transmit(struct session *session, bool repeated)
{
	const struct neighbor *parent = route_next_hop(session)->neighbor;
	struct odmrp *odmrp = session->odmrp;
	struct reply *reply = &session->reply;
	struct odmrp_message message = {
		.kind = ODMRP_JOIN_REPLY,
		.key = session->key,
		.seq = session->route.seq,
		.reply.next_hop = parent->key.addr,
		.reply.ack_required = repeated,
	};
	usec_t leaves;

	reply->as_forwarder = reply->for_others || forwarding_is_assured(session);
	message.reply.leaf = !reply->as_forwarder;
	if (repeated)
		extensions_reply_repeated(odmrp, parent, &message);
	odmrp->counters[repeated ? ODMRP_REPLIES_REPEATED : ODMRP_REPLIES_SENT]++;
	leaves = outbox_send(odmrp, PORT_BIT(parent->key.port), &message);

	if (reply->as_forwarder && !repeated)
		child_note_ack(session, parent->key.port, message.seq, leaves);
	if (reply->state == ODMRP_REPLY_PENDING) {
		reply->timer.fire = ack_overdue;
		timer_arm(&odmrp->control->timers, &reply->timer, leaves + ack_timeout(session));
	}
}

static void
send_to_next_hop(struct session *session)
{
	bool overheard = route_next_hop(session)->overheard;

	if (overheard)
		session->odmrp->counters[ODMRP_REPLIES_PRE_ACKED]++;
	set_state(session, overheard ? ODMRP_REPLY_ACKED : ODMRP_REPLY_PENDING);
	session->reply.transmissions = 1;
	transmit(session, false);
}

static void
start(struct session *session)
{
	if (!route_fall_back(session))
		set_state(session, ODMRP_REPLY_NONE);
	else if (extensions_reply_due(session))
		set_state(session, ODMRP_REPLY_DETOUR);
	else
		send_to_next_hop(session);
}

static void
give_up(struct session *session)
{
	struct route *route = &session->route;
	portset_t ports = engine_ports(session->odmrp, &session->key);
	usec_t stalled_at = session->odmrp->stalled_at;

	set_state(session, ODMRP_REPLY_FAILED);
	/*
	 * If this process has just been stalled, the query that we answered may have been long out
	 * of date. The parents' silence is then no reason to blacklist them.
	 */
	if (stalled_at != 0 && stalled_at + ack_timeout(session) >= route->refreshed)
		return;
	for (unsigned int i = 0; i < route->parent_count; i++) {
		struct neighbor *neighbor = route->parents[i].neighbor;

		if (route->parents[i].failed && (ports & PORT_BIT(neighbor->key.port)))
			neighbor_blacklist(neighbor);
	}
}

/* Parents after the first get one retransmission, so that trying them all fits in a round. */
static unsigned int
retransmissions_allowed(const struct session *session)
{
	uint32_t configured = session->odmrp->config.retransmissions;

	for (unsigned int i = 1; i < session->route.parent_count; i++) {
		if (session->route.parents[i].failed)
			return MIN(configured, 1U);
	}
	return configured;
}

static void
try_another_way(struct session *session)
{
	if (route_fall_back(session))
		send_to_next_hop(session);
	else if (extensions_may_detour(session) && extensions_reply_failed(session, NULL))
		set_state(session, ODMRP_REPLY_DETOUR);
	else
		give_up(session);
}

static void
ack_overdue(struct control *control, struct timer *timer)
{
	struct session *session = CONTAINER_OF(timer, struct session, reply.timer);

	(void)control;
	extensions_ack_wait_ended(session, false);
	if (!route_is_live(session)) {
		reply_reset(session);
	} else if (session->reply.transmissions <= retransmissions_allowed(session)) {
		session->reply.transmissions++;
		transmit(session, true);
	} else if (!engine_extend_if_late(session->odmrp, timer)) {
		session->odmrp->counters[ODMRP_REPLIES_FAILED]++;
		route_next_hop(session)->failed = true;
		try_another_way(session);
		session_publish(session);
	}
}

void
reply_update(struct session *session)
{
	const struct parent *next_hop = route_next_hop(session);
	struct reply *reply = &session->reply;

	if (next_hop == NULL || !route_is_live(session))
		return;
	if (session->members == 0 && !reply->for_others) {
		if (reply->state == ODMRP_REPLY_PENDING)
			reply_reset(session);
		return;
	}
	if (reply->state == ODMRP_REPLY_DETOUR || reply->state == ODMRP_REPLY_FAILED)
		return;
	if (reply->state == ODMRP_REPLY_NONE || !route_parent_is_usable(session, next_hop))
		start(session);
	else if (reply->for_others && !reply->as_forwarder)
		transmit(session, false);
}

void
reply_for_others(struct session *session)
{
	session->reply.for_others = true;
	reply_update(session);
}

void
reply_overhear(struct session *session, struct neighbor *from, uint32_t seq)
{
	struct parent *parent = route_find_parent(session, from);

	if (parent == NULL || seq != session->route.seq)
		return;
	parent->overheard = true;
	if (parent == route_next_hop(session) && session->reply.state == ODMRP_REPLY_PENDING) {
		session->odmrp->counters[ODMRP_REPLIES_ACKED]++;
		neighbor_pardon(from);
		extensions_ack_wait_ended(session, true);
		set_state(session, ODMRP_REPLY_ACKED);
	}
}

void
reply_pass_on(struct session *session, const struct extension *from)
{
	if (session->reply.state == ODMRP_REPLY_DETOUR && !extensions_reply_failed(session, from))
		give_up(session);
}

void
reply_hand_back(struct session *session)
{
	if (session->reply.state == ODMRP_REPLY_DETOUR)
		try_another_way(session);
}
