/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/unicast/unicast.h"

#include "control/odmrp/rounds/origin.h"
#include "control/odmrp/tables/session.h"

/* After so many queries with no reply, only one round in SLOW_ROUNDS has a query. */
#define EAGER_QUERIES 4
#define SLOW_ROUNDS 8
/* Held packets are released as soon as there is a next hop, so a shorter hold gains nothing. */
#define LEAST_HOLD_MS 300U

/* The state of a unicast session. */
struct unicast_path {
	/* The child that data goes to. It is valid for as long as its port has a branch. */
	struct ip_addr addr;
	uint8_t mac[MAC_LEN];
	uint8_t port;
	uint8_t unanswered; /* at the source's router: rounds since the last reply */
};

static struct unicast_path *
path_of(const struct session *session)
{
	return session_kind_state(session);
}

static bool
covers(const struct session_key *key)
{
	return !ip_addr_is_multicast(&key->group);
}

/* Loop messages and repair requests are refused, since they name no next hop for the data. */
static bool
takes_message(const struct odmrp_message *message)
{
	return message->kind == ODMRP_JOIN_QUERY ||
	       (message->kind == ODMRP_JOIN_REPLY && message->reply.repair_hop_limit == 0);
}

/*
 * A query shows that its source is alive. If we have slowed our own queries for that host because
 * it did not answer, query again now, since our source will want to respond to it.
 */
static void
revive_reverse(const struct session *session)
{
	const struct session_key key = {session->key.group, session->key.source};
	struct session *reverse = session_find(session->odmrp, &key);

	if (reverse == NULL || reverse->origin == NULL || reverse->hold ||
	    path_of(reverse)->unanswered <= 1)
		return;
	path_of(reverse)->unanswered = 0;
	origin_refresh_within(reverse, engine_now(session->odmrp) - reverse->route.refreshed);
}

static void
round_opened(struct session *session)
{
	const struct odmrp_callbacks *callbacks = &session->odmrp->callbacks;

	/* Ask again in each round: the cache of hosts may have been full the last time. */
	session->members = callbacks->members(callbacks->context, &session->key);
	if (session->origin == NULL)
		revive_reverse(session);
}

static bool
wants_query(struct session *session)
{
	struct unicast_path *path = path_of(session);
	unsigned int round = path->unanswered;

	/* The slow rounds repeat, so the count can cycle among them and fit in a byte. */
	path->unanswered = round + 1 < 2 * SLOW_ROUNDS ? round + 1 : SLOW_ROUNDS;
	if (session->members != 0) {
		path->unanswered = 0;
		return false;
	}
	if (round < EAGER_QUERIES || round % SLOW_ROUNDS == 0)
		return true;
	session->odmrp->counters[ODMRP_QUERIES_WITHHELD]++;
	return false;
}

static void
child_replied(struct session *session, const struct neighbor *child)
{
	struct unicast_path *path = path_of(session);

	if (session->published.mesh_out != 0 &&
	    (path->port != child->key.port || !ip_addr_equal(&path->addr, &child->key.addr)))
		session->odmrp->counters[ODMRP_NEXT_HOP_CHANGES]++;
	*path = (struct unicast_path){.addr = child->key.addr, .port = (uint8_t)child->key.port};
	memcpy(path->mac, child->mac, MAC_LEN);
}

/* A reply that reaches the source has come the whole way, so the hold ends with the first one. */
static struct session_rule
unicast_rule(const struct session *session)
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
		PORT_BIT(path_of(session)->port) & forwarding_ports(session) & odmrp->mesh_ports;
	if (rule.mesh_out != 0)
		memcpy(rule.next_hop, path_of(session)->mac, MAC_LEN);
	else
		rule.hold = session->hold;
	return rule;
}

static struct ip_addr
data_next_hop(const struct session *session)
{
	if (session->published.host_out != 0)
		return session->key.group;
	return session->published.mesh_out != 0 ? path_of(session)->addr : (struct ip_addr){0};
}

static const struct session_kind unicast_kind = {
	.covers = covers,
	.state_size = sizeof(struct unicast_path),
	.accepts_previous_round = false,
	.allows_detours = false, /* a detour opens ports to the data, but gives it no next hop */
	.least_hold_ms = LEAST_HOLD_MS,
	.takes_message = takes_message,
	.round_opened = round_opened,
	.wants_query = wants_query,
	.child_replied = child_replied,
	.rule = unicast_rule,
	.data_next_hop = data_next_hop,
};

/* A source that comes back starts with eager queries again. */
static void
source_stopped(struct extension *self, struct session *session)
{
	(void)self;
	if (session->kind == &unicast_kind)
		path_of(session)->unanswered = 0;
}

static void
set_defaults(struct odmrp_config *config)
{
	config->unicast.max_hosts = 4096;
}

static struct prefix_list *
prefixes(struct odmrp_config *config)
{
	return &config->unicast.prefixes;
}

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->unicast.prefixes.count > 0;
}

/* With the prefixes, control_routes_to() lets the wire and the engine accept these sessions. */
static void
configure(struct extension *self)
{
	self->odmrp->control->unicast = self->odmrp->config.unicast.prefixes;
}

const struct extension_ops unicast_extension = {
	.set_defaults = set_defaults,
	.prefixes = prefixes,
	.is_enabled = is_enabled,
	.configure = configure,
	.kind = &unicast_kind,
	.source_stopped = source_stopped,
};
