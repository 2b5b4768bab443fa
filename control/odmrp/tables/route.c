/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/tables/route.h"

#include <stdlib.h>

#include "control/odmrp/tables/session.h"

bool
route_is_live(const struct session *session)
{
	return session->route.expires > engine_now(session->odmrp);
}

bool
route_knows_round(const struct session *session, uint32_t seq)
{
	return route_is_live(session) &&
	       (seq == session->route.seq ||
		(seq == session->route.previous_seq && session->kind->accepts_previous_round));
}

static void
end_choice(struct session *session)
{
	struct choice *choice = session->route.choice;

	if (choice == NULL)
		return;
	control_stop(session->odmrp->control, &choice->timer);
	free(choice->query);
	free(choice);
	session->route.choice = NULL;
}

static void
drop_parent(struct route *route, unsigned int at)
{
	route->parents[at].neighbor->routes--;
	route->parent_count--;
	memmove(&route->parents[at], &route->parents[at + 1],
		(route->parent_count - at) * sizeof(*route->parents));
}

void
route_clear(struct session *session)
{
	struct route *route = &session->route;

	end_choice(session);
	while (route->parent_count > 0)
		drop_parent(route, route->parent_count - 1);
	route->expires = 0;
	route->hops = ODMRP_HOPS_UNKNOWN;
}

void
route_open_round(struct session *session, uint32_t seq, usec_t lifetime)
{
	struct route *route = &session->route;

	route->previous_seq = route_is_live(session) ? route->seq : seq;
	extensions_round_ending(session);
	reply_reset(session);
	route_clear(session);
	route->seq = seq;
	route->refreshed = engine_now(session->odmrp);
	route->expires = route->refreshed + lifetime;
	if (session->kind->round_opened != NULL)
		session->kind->round_opened(session);
}

static bool
is_better(const struct parent *a, const struct parent *b)
{
	if (neighbor_is_blacklisted(a->neighbor) != neighbor_is_blacklisted(b->neighbor))
		return neighbor_is_blacklisted(b->neighbor);
	return a->merit > b->merit;
}

static bool
is_closer(const struct route *route, const struct parent *parent)
{
	return route->hops != ODMRP_HOPS_UNKNOWN && parent->hops < route->hops;
}

/*
 * Inserts a parent by merit, but not before place `first`. If the list is full, the worst drops
 * out. Returns the new parent's place, or ODMRP_MAX_PARENTS if that is the worst.
 */
static unsigned int
insert(struct route *route, const struct parent *offer, unsigned int first)
{
	unsigned int at = route->parent_count;

	while (at > first && is_better(offer, &route->parents[at - 1]))
		at--;
	if (at == ODMRP_MAX_PARENTS)
		return at;
	if (route->parent_count == ODMRP_MAX_PARENTS)
		drop_parent(route, route->parent_count - 1);
	memmove(&route->parents[at + 1], &route->parents[at],
		(route->parent_count - at) * sizeof(*offer));
	route->parents[at] = *offer;
	route->parent_count++;
	offer->neighbor->routes++;
	return at;
}

bool
route_offer(struct session *session, struct neighbor *from, const struct odmrp_message *query)
{
	bool chosen = route_next_hop(session) != NULL;
	struct parent offer = {
		.neighbor = from,
		.hops = query->query.has_hop_count ? query->query.hop_count : ODMRP_HOPS_UNKNOWN,
	};

	if (route_find_parent(session, from) != NULL ||
	    (chosen && !is_closer(&session->route, &offer)))
		return false;
	offer.merit = extensions_parent_merit(session->odmrp, from, query);
	return insert(&session->route, &offer, chosen ? 1 : 0) == 0;
}

void
route_choose(struct session *session)
{
	struct route *route = &session->route;

	end_choice(session);
	route->hops = MIN(route->parents[0].hops + 1, ODMRP_HOPS_UNKNOWN);
	for (unsigned int i = route->parent_count - 1; i > 0; i--) {
		if (!is_closer(route, &route->parents[i]))
			drop_parent(route, i);
	}
	session_set_via(session, route->parents[0].neighbor);
}

struct parent *
route_next_hop(struct session *session)
{
	struct route *route = &session->route;

	return route->parent_count > 0 && route->choice == NULL ? &route->parents[0] : NULL;
}

struct parent *
route_find_parent(struct session *session, const struct neighbor *neighbor)
{
	for (unsigned int i = 0; i < session->route.parent_count; i++) {
		if (session->route.parents[i].neighbor == neighbor)
			return &session->route.parents[i];
	}
	return NULL;
}

bool
route_parent_is_usable(const struct session *session, const struct parent *parent)
{
	return !parent->failed &&
	       (engine_ports(session->odmrp, &session->key) & PORT_BIT(parent->neighbor->key.port));
}

bool
route_fall_back(struct session *session)
{
	struct parent *parents = session->route.parents;

	for (unsigned int i = 0; i < session->route.parent_count; i++) {
		struct parent next = parents[i];

		if (!route_parent_is_usable(session, &next))
			continue;
		memmove(&parents[1], &parents[0], i * sizeof(next));
		parents[0] = next;
		if (i > 0)
			session->odmrp->counters[ODMRP_PARENT_CHANGES]++;
		return true;
	}
	return false;
}
