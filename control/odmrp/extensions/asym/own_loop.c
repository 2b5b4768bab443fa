/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/asym/own_loop.h"

#include <stdlib.h>

struct own_loop {
	struct table_entry entry;
	struct session_key key;
	struct asym *asym;
	struct timer timer;
	enum odmrp_loop_state state;

	/* The parents that did not hear us. */
	struct neighbor_key deaf[ODMRP_MAX_PARENTS];
	uint8_t deaf_count;

	uint16_t number; /* of the discovery */
	uint8_t hops;	 /* our distance when it began */
	uint8_t unanswered_markings;
	uint8_t summit;
	uint8_t count;
	struct ip_addr *list; /* as a marking carries it, so ending with us */
};

static void
set_state(struct own_loop *loop, enum odmrp_loop_state state, usec_t timeout)
{
	if (loop->state == ODMRP_LOOP_DISCOVERING)
		loop->asym->discovering--;
	loop->state = state;
	control_arm(loop->asym->base.odmrp->control, &loop->timer, timeout);
}

static void
loop_free(struct own_loop *loop)
{
	if (loop->state == ODMRP_LOOP_DISCOVERING)
		loop->asym->discovering--;
	control_stop(loop->asym->base.odmrp->control, &loop->timer);
	table_remove(&loop->asym->loops, &loop->entry);
	free(loop->list);
	free(loop);
}

/* The session, if it still has a route. */
static struct session *
session_of(const struct own_loop *loop)
{
	struct session *session = session_find(loop->asym->base.odmrp, &loop->key);

	return session != NULL && route_is_live(session) ? session : NULL;
}

/*
 * Sends a Loop Marking. Distances change from round to round, so the marking carries ours, and the
 * summit checks that it is still closer to the source.
 */
static void
mark(struct own_loop *loop, const struct session *session)
{
	const struct odmrp_message marking = {
		.kind = ODMRP_LOOP_MARKING,
		.key = loop->key,
		.seq = session->route.seq,
		.loop.min_hops = session->route.hops,
		.loop.summit = loop->summit,
		.loop.count = loop->count,
		.loop.list = loop->list,
	};

	loop->unanswered_markings++;
	set_state(loop, ODMRP_LOOP_UNCONFIRMED, asym_travel_time(session->odmrp, loop->count));
	asym_send(session->odmrp, &marking, ODMRP_MARKINGS_SENT);
}

static void
fail(struct own_loop *loop, struct session *session)
{
	const struct extension *self = &loop->asym->base;
	bool never_found = loop->state == ODMRP_LOOP_DISCOVERING;

	session->odmrp->counters[never_found ? ODMRP_DISCOVERIES_FAILED : ODMRP_LOOPS_BROKEN]++;
	loop_free(loop);
	if (never_found)
		reply_pass_on(session, self);
	else
		reply_hand_back(session);
	session_publish(session);
}

static void
timed_out(struct control *control, struct timer *timer)
{
	struct own_loop *loop = CONTAINER_OF(timer, struct own_loop, timer);
	struct session *session = session_of(loop);

	(void)control;
	if (session == NULL || loop->state == ODMRP_LOOP_MARKED)
		loop_free(loop);
	else if (loop->state == ODMRP_LOOP_UNCONFIRMED &&
		 loop->unanswered_markings <= session->odmrp->config.retransmissions)
		mark(loop, session);
	else if (!engine_extend_if_late(session->odmrp, timer))
		fail(loop, session);
}

static void
send_discovery(const struct own_loop *loop, const struct session *session)
{
	const struct ip_addr self = asym_address(session->odmrp, &loop->key);
	const struct odmrp_message discovery = {
		.kind = ODMRP_LOOP_DISCOVERY,
		.key = loop->key,
		.seq = session->route.seq,
		.loop.has_number = true,
		.loop.originator = self,
		.loop.number = loop->number,
		.loop.hop_limit = session->odmrp->config.asym.loop_hop_limit,
		.loop.min_hops = loop->hops,
		.loop.count = 1,
		.loop.list = &self,
	};

	asym_send(session->odmrp, &discovery, ODMRP_DISCOVERIES_STARTED);
}

static struct own_loop *
discover(struct asym *asym, const struct session *session)
{
	struct odmrp *odmrp = session->odmrp;
	struct own_loop *loop;

	if (session->route.hops == ODMRP_HOPS_UNKNOWN || engine_ports(odmrp, &session->key) == 0)
		return NULL;
	if (asym->discovering >= odmrp->config.asym.max_loop_discoveries ||
	    table_count(&asym->loops) >= odmrp->config.max_sessions) {
		odmrp->counters[ODMRP_DISCOVERY_LIMIT]++;
		return NULL;
	}
	loop = engine_insert(odmrp, &asym->loops, sizeof(*loop), offsetof(struct own_loop, key),
			     &session->key);
	if (loop == NULL)
		return NULL;
	asym->discovering++;
	loop->asym = asym;
	loop->state = ODMRP_LOOP_DISCOVERING;
	loop->number = ++asym->last_number;
	loop->hops = session->route.hops;
	loop->timer.fire = timed_out;
	control_arm(odmrp->control, &loop->timer,
		    asym_travel_time(odmrp, odmrp->config.asym.loop_hop_limit + 1));
	send_discovery(loop, session);
	return loop;
}

bool
loop_seek(struct asym *asym, struct session *session)
{
	struct own_loop *loop = table_find(&asym->loops, &session->key);

	if (loop == NULL)
		loop = discover(asym, session);
	if (loop == NULL)
		return false;
	for (unsigned int i = 0; i < session->route.parent_count; i++)
		loop->deaf[i] = session->route.parents[i].neighbor->key;
	loop->deaf_count = session->route.parent_count;
	if (loop->state == ODMRP_LOOP_MARKED)
		mark(loop, session);
	return true;
}

bool
loop_reuse(struct asym *asym, struct session *session)
{
	const struct neighbor_key *next_hop = &route_next_hop(session)->neighbor->key;
	struct own_loop *loop = table_find(&asym->loops, &session->key);

	for (unsigned int i = 0; loop != NULL && i < loop->deaf_count; i++) {
		if (memcmp(&loop->deaf[i], next_hop, sizeof(*next_hop)) != 0)
			continue;
		if (loop->state == ODMRP_LOOP_MARKED)
			mark(loop, session);
		return true;
	}
	return false;
}

void
loop_discovery_returned(struct asym *asym, const struct odmrp_message *discovery)
{
	const struct loop_message *found = &discovery->loop;
	struct own_loop *loop = table_find(&asym->loops, &discovery->key);
	const struct session *session = loop != NULL ? session_of(loop) : NULL;

	if (session == NULL || loop->state != ODMRP_LOOP_DISCOVERING ||
	    (found->has_number && found->number != loop->number) || found->summit == 0 ||
	    found->min_hops >= loop->hops)
		return;
	loop->list = engine_alloc(session->odmrp, found->count * sizeof(*loop->list));
	if (loop->list == NULL)
		return;
	/*
	 * Move ourselves from the front of the list to the back, so that the marking comes back to
	 * us and shows that the loop works.
	 */
	memcpy(loop->list, &found->list[1], (found->count - 1) * sizeof(*loop->list));
	loop->list[found->count - 1] = found->list[0];
	loop->count = found->count;
	loop->summit = found->summit - 1;
	mark(loop, session);
}

bool
loop_marking_returned(struct asym *asym, const struct odmrp_message *marking)
{
	struct own_loop *loop = table_find(&asym->loops, &marking->key);
	const struct session *session = loop != NULL ? session_of(loop) : NULL;

	if (session == NULL || marking->loop.count != 1)
		return false;
	/* A marking that still names a summit found no router on its way that could be one. */
	if (loop->state == ODMRP_LOOP_UNCONFIRMED && marking->loop.summit == 0 &&
	    route_knows_round(session, marking->seq)) {
		session->odmrp->counters[ODMRP_LOOPS_MARKED]++;
		loop->unanswered_markings = 0;
		set_state(loop, ODMRP_LOOP_MARKED,
			  session->route.expires - session->route.refreshed);
	}
	return true;
}

void
loops_clear(struct asym *asym)
{
	struct own_loop *loop;

	TABLE_FOREACH(loop, &asym->loops)
		loop_free(loop);
}

const char *
odmrp_loop_state_name(enum odmrp_loop_state state)
{
	static const char *const names[] = {
		[ODMRP_LOOP_DISCOVERING] = "discovering",
		[ODMRP_LOOP_UNCONFIRMED] = "marking",
		[ODMRP_LOOP_MARKED] = "marked",
	};

	return names[state];
}

bool
odmrp_loop_find(const struct odmrp *odmrp, const struct session_key *key,
		struct odmrp_loop_view *view)
{
	const struct asym *asym = extension_state(odmrp, &asym_extension);
	const struct own_loop *loop = table_find(&asym->loops, key);

	if (loop == NULL)
		return false;
	view->state = loop->state;
	view->summit = loop->summit;
	for (view->count = 0; view->count + 1 < loop->count; view->count++)
		view->routers[view->count] = loop->list[view->count];
	return true;
}
