/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/repair.h"

#include <stdlib.h>

#include "control/odmrp/tables/session.h"

struct repairs {
	struct extension base;
	struct table by_session;
};

struct repair {
	struct table_entry entry;
	struct session_key key;
	struct table *table;
	struct timer expiry;
	struct odmrp_repair_view view;
};

static struct table *
table_of(struct extension *self)
{
	return &CONTAINER_OF(self, struct repairs, base)->by_session;
}

static void
forget(struct control *control, struct timer *timer)
{
	struct repair *repair = CONTAINER_OF(timer, struct repair, expiry);

	control_stop(control, timer);
	table_remove(repair->table, &repair->entry);
	free(repair);
}

/* Returns false if there is no room. */
static bool
record(struct extension *self, const struct odmrp_message *request, enum odmrp_repair_part part)
{
	struct repair *repair = table_find(table_of(self), &request->key);
	struct odmrp *odmrp = self->odmrp;

	if (repair == NULL && table_count(table_of(self)) >= odmrp->config.max_sessions) {
		odmrp->counters[ODMRP_REPAIR_LIMIT]++;
		return false;
	}
	if (repair == NULL)
		repair = engine_insert(odmrp, table_of(self), sizeof(*repair),
				       offsetof(struct repair, key), &request->key);
	if (repair == NULL)
		return false;
	repair->table = table_of(self);
	repair->view = (struct odmrp_repair_view){part, request->reply.next_hop, request->seq,
						  engine_now(odmrp)};
	repair->expiry.fire = forget;
	control_arm(odmrp->control, &repair->expiry, from_ms(odmrp->config.refresh_interval_ms));
	return true;
}

/* Whether we hear a router besides our parents. If not, no one could repair the route. */
static bool
hears_another_router(struct session *session)
{
	for (const struct neighbor *neighbor = table_first(&session->odmrp->neighbors);
	     neighbor != NULL; neighbor = table_next(&neighbor->entry)) {
		if (ip_addr_family(&neighbor->key.addr) == ip_addr_family(&session->key.source) &&
		    route_find_parent(session, neighbor) == NULL)
			return true;
	}
	return false;
}

/*
 * Asks the neighbours for a repair. No message confirms one, so this returns false: the reply
 * fails, its parents are blacklisted, and the next round chooses others.
 */
static bool
reply_failed(struct extension *self, struct session *session)
{
	struct odmrp *odmrp = self->odmrp;
	const struct odmrp_message request = {
		.kind = ODMRP_JOIN_REPLY,
		.key = session->key,
		.seq = session->route.seq,
		.reply.next_hop = route_next_hop(session)->neighbor->key.addr,
		.reply.leaf = true,
		.reply.repair_hop_limit = odmrp->config.repair.hop_limit,
		.reply.repair_distance = session->route.hops,
	};

	if (hears_another_router(session) && record(self, &request, ODMRP_REPAIR_REQUESTED)) {
		odmrp->counters[ODMRP_REPAIRS_STARTED]++;
		outbox_send(odmrp, engine_ports(odmrp, &session->key), &request);
	}
	return false;
}

/*
 * Whether our own route avoids both the requester and the router that it lost. Distances fall along
 * a route, so a route no longer than the requester's cannot lead through the requester.
 */
static bool
has_way_round(struct session *session, const struct neighbor *from,
	      const struct odmrp_message *request)
{
	const struct parent *next_hop = route_next_hop(session);

	if (!route_knows_round(session, request->seq))
		return false;
	if (next_hop == NULL)
		return session->origin != NULL;
	return session->route.hops <= request->reply.repair_distance &&
	       session->reply.state != ODMRP_REPLY_FAILED && next_hop->neighbor != from &&
	       !ip_addr_equal(&next_hop->neighbor->key.addr, &request->reply.next_hop);
}

static void
help(struct extension *self, struct session *session, const struct neighbor *from,
     const struct odmrp_message *request)
{
	struct odmrp *odmrp = self->odmrp;
	struct odmrp_message next = *request;

	if (has_way_round(session, from, request)) {
		record(self, request, ODMRP_REPAIR_JOINED);
		odmrp->counters[ODMRP_REPAIRS_JOINED]++;
		reply_for_others(session);
		return;
	}
	next.reply.repair_hop_limit =
		MIN(request->reply.repair_hop_limit, odmrp->config.repair.hop_limit) - 1;
	if (record(self, request, ODMRP_REPAIR_PASSED_ON) && next.reply.repair_hop_limit > 0) {
		odmrp->counters[ODMRP_REPAIRS_RELAYED]++;
		outbox_send(odmrp, engine_ports(odmrp, &session->key), &next);
	}
}

static void
received(struct extension *self, struct neighbor *from, const struct odmrp_message *message)
{
	const struct repair *known;
	struct session *session;
	bool is_copy;

	/*
	 * If we are the router that was lost, child.c takes the request for the reply that we
	 * missed.
	 */
	if (message->kind != ODMRP_JOIN_REPLY || message->reply.repair_hop_limit == 0 ||
	    ip_addr_equal(&message->reply.next_hop,
			  engine_address(self->odmrp, from->key.port, &message->key)))
		return;
	known = table_find(table_of(self), &message->key);
	is_copy = known != NULL && known->view.seq == message->seq;
	if (is_copy && known->view.part == ODMRP_REPAIR_REQUESTED)
		return;

	session = session_obtain(self->odmrp, &message->key, from);
	if (session == NULL)
		return;
	forwarding_add(session, PORT_BIT(from->key.port));
	if (!session_admit(session) || is_copy)
		return;
	help(self, session, from, message);
	session_publish(session);
}

static void
set_defaults(struct odmrp_config *config)
{
	config->repair = (struct repair_config){.enabled = true, .hop_limit = 2};
}

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->repair.enabled;
}

static void
init(struct extension *self)
{
	*table_of(self) = engine_table(self->odmrp, sizeof(struct session_key));
}

static void
release(struct extension *self)
{
	struct repair *repair;

	TABLE_FOREACH(repair, table_of(self))
		forget(self->odmrp->control, &repair->expiry);
}

const struct extension_ops repair_extension = {
	.set_defaults = set_defaults,
	.size = sizeof(struct repairs),
	.is_enabled = is_enabled,
	.init = init,
	.release = release,
	.received = received,
	.reply_failed = reply_failed,
};

const char *
odmrp_repair_part_name(enum odmrp_repair_part part)
{
	static const char *const names[] = {
		[ODMRP_REPAIR_REQUESTED] = "requested",
		[ODMRP_REPAIR_JOINED] = "joined",
		[ODMRP_REPAIR_PASSED_ON] = "passed_on",
	};

	return names[part];
}

bool
odmrp_repair_find(const struct odmrp *odmrp, const struct session_key *key,
		  struct odmrp_repair_view *view)
{
	const struct repair *repair =
		table_find(table_of(extension_state(odmrp, &repair_extension)), key);

	if (repair != NULL)
		*view = repair->view;
	return repair != NULL;
}
