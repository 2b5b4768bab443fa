/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/rounds/child.h"

#include "control/odmrp/tables/session.h"

/*
 * The most acknowledgements in a row for one session and port. Every child on the link hears each
 * of them, so a few are enough for any number of children.
 */
#define ACK_BURST 4

void
child_note_ack(struct session *session, unsigned int port, uint32_t seq, usec_t leaves)
{
	struct branch *branch = forwarding_find(session, port);

	if (branch == NULL)
		return;
	branch->acked_at = leaves;
	branch->acked_seq = seq;
	branch->recent_acks++;
}

/* An acknowledgement is a reply that names its own sender, so no one answers it. */
static void
acknowledge(struct session *session, const struct branch *branch, uint32_t seq)
{
	struct odmrp *odmrp = session->odmrp;
	const struct odmrp_message ack = {
		.kind = ODMRP_JOIN_REPLY,
		.key = session->key,
		.seq = seq,
		.reply.next_hop = *engine_address(odmrp, branch->port, &session->key),
	};

	if (branch->recent_acks >= ACK_BURST) {
		odmrp->counters[ODMRP_ACKS_LIMITED]++;
		return;
	}
	odmrp->counters[ODMRP_ACKS_SENT]++;
	child_note_ack(session, branch->port, seq,
		       outbox_send(odmrp, PORT_BIT(branch->port), &ack));
}

/*
 * Whether a further reply in a round is acknowledged too. In some formats a forwarder does so only
 * on request, though the source always does (draft-ietf-manet-odmrp-04, 3.1 and 3.2).
 */
static bool
answers_again(const struct session *session, const struct join_reply *reply)
{
	return !session->odmrp->config.format.acks_on_request || reply->ack_required ||
	       session->origin != NULL;
}

static void
accept_child(struct session *session, unsigned int port, const struct odmrp_message *reply)
{
	uint32_t seq = reply->seq;
	usec_t quiet = from_ms(session->odmrp->config.ack_timeout_ms) / 2;
	usec_t now = engine_now(session->odmrp);
	struct branch *branch;
	uint8_t acks_before;

	forwarding_add(session, PORT_BIT(port));
	branch = forwarding_find(session, port);
	if (branch == NULL)
		return;
	session->odmrp->counters[ODMRP_REPLIES_ACCEPTED]++;
	if (now >= branch->acked_at + quiet)
		branch->recent_acks = 0;
	acks_before = branch->recent_acks;

	reply_for_others(session);
	session_publish(session);

	/*
	 * Our own reply to the parent acknowledges the child too, if it has just gone out on this
	 * port or is about to. Only otherwise is an explicit acknowledgement needed.
	 */
	if (branch->acked_seq != seq ||
	    (branch->recent_acks == acks_before && branch->acked_at <= now &&
	     answers_again(session, &reply->reply)))
		acknowledge(session, branch, seq);
}

void
child_receive_reply(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *reply)
{
	struct session *session = session_find(odmrp, &reply->key);
	unsigned int port = from->key.port;

	if (!ip_addr_equal(&reply->reply.next_hop, engine_address(odmrp, port, &reply->key))) {
		if (session != NULL && !reply->reply.leaf)
			reply_overhear(session, from, reply->seq);
	} else if (session != NULL && route_knows_round(session, reply->seq)) {
		if (session->kind->child_replied != NULL)
			session->kind->child_replied(session, from);
		accept_child(session, port, reply);
	} else {
		odmrp->counters[ODMRP_REPLIES_STALE]++;
	}
}
