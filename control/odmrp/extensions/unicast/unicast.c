/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/unicast/unicast.h"

#include "control/odmrp/rounds/origin.h"
#include "control/odmrp/tables/session.h"

/* After so many queries with no reply, only one round in SLOW_ROUNDS has a query. */
#define EAGER_QUERIES 4
#define SLOW_ROUNDS 8

bool
path_takes_message(const struct odmrp_message *message)
{
	return message->kind == ODMRP_JOIN_QUERY ||
	       (message->kind == ODMRP_JOIN_REPLY && message->reply.repair_hop_limit == 0);
}

/* A destination that we had given up on is sending to our source, which will want to answer. */
static void
revive_reverse(const struct session *session)
{
	const struct session_key key = {session->key.group, session->key.source};
	struct session *reverse = session_find(session->odmrp, &key);

	if (reverse == NULL || reverse->origin == NULL || reverse->hold ||
	    reverse->path.unanswered <= 1)
		return;
	reverse->path.unanswered = 0;
	origin_refresh_within(reverse, engine_now(session->odmrp) - reverse->route.refreshed);
}

void
path_begin_round(struct session *session)
{
	const struct odmrp_callbacks *callbacks = &session->odmrp->callbacks;

	/* The cache of hosts may have had no room for the destination when it was last asked. */
	session->members = callbacks->members(callbacks->context, &session->key);
	if (session->origin == NULL)
		revive_reverse(session);
}

bool
path_wants_query(struct session *session)
{
	uint32_t round = session->path.unanswered++;

	if (session->members != 0) {
		session->path.unanswered = 0;
		return false;
	}
	if (round < EAGER_QUERIES || round % SLOW_ROUNDS == 0)
		return true;
	session->odmrp->counters[ODMRP_QUERIES_WITHHELD]++;
	return false;
}

void
path_set_child(struct session *session, const struct neighbor *child)
{
	struct path *path = &session->path;

	if (session->published.mesh_out != 0 &&
	    (path->port != child->key.port || !ip_addr_equal(&path->addr, &child->key.addr)))
		session->odmrp->counters[ODMRP_NEXT_HOP_CHANGES]++;
	*path = (struct path){.addr = child->key.addr, .port = (uint8_t)child->key.port};
	memcpy(path->mac, child->mac, MAC_LEN);
}

/* A reply that reaches the source has come the whole way, so the hold ends with it. */
struct session_rule
path_rule(const struct session *session)
{
	const struct odmrp *odmrp = session->odmrp;
	struct session_rule rule = {.ingress = session->ingress};

	if (session->members != 0 &&
	    odmrp->callbacks.host_mac(odmrp->callbacks.context, &session->key.group,
				      rule.next_hop)) {
		rule.host_out = session->members;
		return rule;
	}
	rule.mesh_out =
		PORT_BIT(session->path.port) & forwarding_ports(session) & odmrp->mesh_ports;
	if (rule.mesh_out != 0)
		memcpy(rule.next_hop, session->path.mac, MAC_LEN);
	else
		rule.hold = session->hold;
	return rule;
}
