/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/asym/transit.h"

#include "control/odmrp/extensions/asym/history.h"

static bool
lists_us(const struct odmrp *odmrp, const struct loop_message *loop)
{
	for (unsigned int i = 0; i < loop->count; i++) {
		if (engine_owns_address(odmrp, &loop->list[i]))
			return true;
	}
	return false;
}

/*
 * Whether we are closer to the source than the message demands. Our distance counts only if it is
 * from the round that the message names, since an older one may be long out of date.
 */
static bool
can_be_summit(const struct session *session, const struct odmrp_message *message)
{
	const struct loop_message *loop = &message->loop;
	bool names_round = message->kind == ODMRP_LOOP_MARKING || loop->has_number;
	/*
	 * A router that follows the draft to the letter sets no distance to beat: its discoveries
	 * start with 0, and its markings have none.
	 */
	bool has_bar =
		loop->min_hops != 0 || (message->kind == ODMRP_LOOP_DISCOVERY && loop->summit != 0);

	if (session == NULL || session->reply.state == ODMRP_REPLY_FAILED ||
	    !route_knows_round(session, names_round ? message->seq : session->route.seq))
		return false;
	return session->route.hops < (has_bar ? loop->min_hops : ODMRP_HOPS_UNKNOWN);
}

void
transit_discovery(struct asym *asym, const struct odmrp_message *discovery)
{
	struct odmrp *odmrp = asym->base.odmrp;
	const struct session *session = session_find(odmrp, &discovery->key);
	struct odmrp_message next = *discovery;
	struct loop_message *loop = &next.loop;
	const struct history_key key = {
		.session = discovery->key,
		.originator = loop->has_number ? loop->originator : loop->list[0],
		.number = loop->has_number ? loop->number : 0,
	};
	struct ip_addr list[ODMRP_MAX_LOOP];

	if (loop->hop_count == loop->hop_limit || loop->count == ODMRP_MAX_LOOP ||
	    lists_us(odmrp, loop) ||
	    !history_add(asym, &key,
			 2 * asym_travel_time(odmrp, odmrp->config.asym.loop_hop_limit)))
		return;
	loop->list = memcpy(list, loop->list, loop->count * sizeof(*list));
	list[loop->count++] = asym_address(odmrp, &discovery->key);
	loop->hop_count++;
	if (can_be_summit(session, discovery)) {
		loop->summit = loop->count;
		loop->min_hops = session->route.hops;
	}
	asym_send(odmrp, &next, ODMRP_DISCOVERIES_RELAYED);
}

static bool
start_forwarding(struct odmrp *odmrp, struct neighbor *from, const struct session_key *key)
{
	struct session *session = session_obtain(odmrp, key, from);

	if (session == NULL)
		return false;
	forwarding_add(session, odmrp->mesh_ports);
	return session_admit(session);
}

static void
act_as_summit(struct session *session)
{
	forwarding_add(session, session->odmrp->mesh_ports);
	reply_for_others(session);
	session_publish(session);
}

void
transit_marking(struct asym *asym, struct neighbor *from, const struct odmrp_message *marking)
{
	struct odmrp *odmrp = asym->base.odmrp;
	struct session *session = session_find(odmrp, &marking->key);
	struct odmrp_message next = *marking;
	struct loop_message *loop = &next.loop;
	const struct history_key key = {marking->key, loop->list[loop->count - 1], marking->seq,
					loop->count};

	/*
	 * A marking is remembered long enough to drop the copies from its sender's other ports, but
	 * not so long as to drop a retransmission.
	 */
	if (!history_add(asym, &key, from_ms(odmrp->config.ack_timeout_ms) / 2))
		return;

	/* If the summit is no longer closer than the originator, the next router may act as it. */
	if (loop->summit > 1) {
		loop->summit--;
	} else if (loop->summit == 1 && can_be_summit(session, marking)) {
		act_as_summit(session);
		loop->summit = 0;
	} else if (loop->summit == 0 && !start_forwarding(odmrp, from, &marking->key)) {
		return;
	}
	loop->list++;
	if (--loop->count > 0)
		asym_send(odmrp, &next, ODMRP_MARKINGS_RELAYED);
}
