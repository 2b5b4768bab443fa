/* SPDX-License-Identifier: BSD-3-Clause */

/* A neighbour's message: the checks that all kinds share, and handing it to its module. */

#include "control/odmrp/child.h"
#include "control/odmrp/flood.h"
#include "control/odmrp/query.h"
#include "control/odmrp/session.h"
#include "control/odmrp/throttle.h"

/* The wire refuses most of this too, but the engine relies on no codec. */
static bool
is_sensible(const struct odmrp *odmrp, const struct wire_sender *sender,
	    const struct odmrp_message *message)
{
	return engine_can_route(odmrp, &message->key) &&
	       (!key_is_unicast(&message->key) || path_takes_message(message)) &&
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

/* A classic reply names no round, and so counts for the one that we are in. */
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
	if (odmrp->config.classic && message->kind == ODMRP_JOIN_REPLY)
		message = in_present_round(odmrp, message, &copy);
	extensions_received(odmrp, from, message);
	if (message->kind == ODMRP_JOIN_QUERY)
		query_receive(odmrp, from, message);
	else if (message->kind == ODMRP_JOIN_REPLY)
		child_receive_reply(odmrp, from, message);
}
