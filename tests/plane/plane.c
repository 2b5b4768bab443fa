/* SPDX-License-Identifier: BSD-3-Clause */

#undef NDEBUG

#include "tests/plane/plane.h"

#include <assert.h>
#include <stdlib.h>
#include <utlist.h>

#include "control/odmrp/inspect.h"
#include "lib/forward/piggyback.h"
#include "lib/forward/unicast.h"

struct plane_session {
	struct table_entry entry;
	struct session_key key;
	struct session_rule rule;
	struct dpd_flow flow;
	uint64_t packets;
};

struct held {
	struct held *next;
	unsigned int port;
	size_t len;
	bool offered; /* for a query to carry */
	bool carried; /* a query brought it */
	uint8_t ip[PLANE_MTU];
};

static int
set_session(void *context, const struct session_key *key, const struct session_rule *rule)
{
	struct plane *plane = context;
	struct plane_session *session = table_find(&plane->sessions, key);

	if (session == NULL) {
		session = table_insert(&plane->sessions, sizeof(*session),
				       offsetof(struct plane_session, key), key);
		assert(session != NULL);
		dpd_flow_init(&session->flow, plane->ops->random(plane));
	}
	session->rule = *rule;
	return 0;
}

static void
remove_session(void *context, const struct session_key *key)
{
	struct plane *plane = context;
	struct plane_session *session = table_find(&plane->sessions, key);

	assert(session != NULL);
	table_remove(&plane->sessions, &session->entry);
	free(session);
}

static uint64_t
count_packets(void *context, const struct session_key *key)
{
	const struct plane *plane = context;
	const struct plane_session *session = table_find(&plane->sessions, key);

	assert(session != NULL);
	return session->packets;
}

static void
emit(struct plane *plane, const struct packet *packet, const struct forward_outputs *outputs)
{
	unsigned int port;

	PORTSET_FOREACH(port, outputs->ports) {
		uint8_t copy[PLANE_MTU + TAG_LEN];
		const struct plane_output output = {
			.port = port,
			.next_hop = outputs->next_hop,
			.ip = copy,
			.len = forward_copy(packet, outputs, port, copy),
			.waits = outputs->jitter & PORT_BIT(port),
		};

		plane->ops->emit(plane, &output);
	}
}

static enum verdict
forward(struct plane *plane, struct held *data)
{
	struct plane_session *session;
	struct forward_outputs outputs;
	struct session_rule rule;
	struct session_key key;
	struct packet packet;
	enum verdict verdict;

	verdict = packet_parse(&packet, data->ip, data->len, data->len);
	assert(verdict == (packet_is_unicast(&packet) ? DROP_NOT_MULTICAST : VERDICT_FORWARD));
	key = packet_key(&packet);
	session = table_find(&plane->sessions, &key);
	if (session == NULL)
		return forward_admit(&plane->policy, data->port, &packet, NULL);

	rule = session->rule;
	if (data->carried || (data->offered && rule.piggybacked))
		rule.mesh_out = 0;
	dpd_set_time(&plane->dpd, plane->ops->now(plane));
	verdict = forward_packet(&plane->policy, data->port, &packet, &rule, &session->flow,
				 &plane->dpd, &outputs);
	if (verdict == VERDICT_FORWARD || verdict == DROP_NO_RECEIVER || verdict == DROP_NO_ROUTE)
		session->packets++;
	if (verdict == VERDICT_FORWARD)
		emit(plane, &packet, &outputs);
	return verdict;
}

static void
load(struct held *data, unsigned int port, const uint8_t *ip, size_t len)
{
	assert(len <= sizeof(data->ip));
	memset(data, 0, offsetof(struct held, ip));
	data->port = port;
	data->len = len;
	memcpy(data->ip, ip, len);
}

static portset_t
pass_piggyback(void *context, unsigned int port, uint8_t *ip, size_t len)
{
	const struct plane *plane = context;

	return piggyback_pass(&plane->policy, port, ip, len);
}

static void
deliver_piggyback(void *context, unsigned int port, const uint8_t *ip, size_t len)
{
	struct held data;

	load(&data, port, ip, len);
	data.carried = true;
	forward(context, &data);
}

static void
ask_for_rule(struct plane *plane, struct router *router, struct held *held)
{
	const struct query_data first = {.ip = held->ip, .len = held->len};
	struct session_key key;
	struct packet packet;

	packet_parse(&packet, held->ip, held->len, held->len);
	key = packet_key(&packet);
	held->offered = piggyback_suits(&plane->policy, held->port, &packet);
	router_set_time(router, plane->ops->now(plane));
	router_first_data(router, held->port, &key, held->offered ? &first : NULL);
}

bool
plane_receive(struct plane *plane, struct router *router, unsigned int port, const uint8_t *ip,
	      size_t len)
{
	enum verdict verdict;
	struct held *held;
	struct held data;

	load(&data, port, ip, len);
	verdict = forward(plane, &data);
	if (verdict != VERDICT_NEEDS_RULE && verdict != VERDICT_HOLD)
		return false;
	held = malloc(sizeof(*held));
	assert(held != NULL);
	load(held, port, ip, len);
	LL_APPEND(plane->held, held);
	if (verdict == VERDICT_NEEDS_RULE)
		ask_for_rule(plane, router, held);
	return verdict == VERDICT_NEEDS_RULE;
}

/* A packet that still has no rule was refused one, and is dropped. */
void
plane_release(struct plane *plane)
{
	struct held **link = &plane->held;

	while (*link != NULL) {
		struct held *held = *link;

		if (forward(plane, held) == VERDICT_HOLD) {
			link = &held->next;
		} else {
			*link = held->next;
			free(held);
		}
	}
}

static void
ignore_log(void *context, enum control_log_level level, const char *kind, const char *line)
{
	(void)context;
	(void)level;
	(void)kind;
	(void)line;
}

struct control_env
plane_env(struct plane *plane)
{
	return (struct control_env){
		.context = plane,
		.random = plane->ops->random,
		.session_set = set_session,
		.session_remove = remove_session,
		.session_packets = count_packets,
		.piggyback_pass = pass_piggyback,
		.piggyback_deliver = deliver_piggyback,
		.log = ignore_log,
	};
}

void
plane_configure(struct plane *plane, const struct router *router)
{
	const struct odmrp_config *config = odmrp_running_config(router->odmrp);

	plane->policy.piggyback = config->classic.enabled;
	plane->policy.flood = config->flood;
	plane->policy.data_jitter_us = config->data_jitter_us;
}

void
plane_set_port(struct plane *plane, struct router *router, unsigned int port,
	       const struct control_port *state)
{
	static struct ip_prefix anywhere[] = {{.addr = {{[10] = 0xff, [11] = 0xff}}},
					      {.length = 0}};
	struct membership_port_config membership;

	membership_port_config_defaults(&membership);
	membership.router_discovery = false;
	plane->policy.ports[port] = (struct forward_port){
		.up = state->up,
		.role = state->role,
		.medium = state->medium,
		.mtu = state->mtu,
		.designated = {true, true},
		.sources = {anywhere, ARRAY_SIZE(anywhere)},
	};
	router_set_port(router, port, state, &membership);
}

void
plane_init(struct plane *plane, const struct plane_ops *ops, uint32_t history_kb)
{
	int rc;

	*plane = (struct plane){.ops = ops, .sessions.key_len = sizeof(struct session_key)};
	rc = dpd_init(&plane->dpd, history_kb, ops->random(plane));
	assert(rc == 0);
}

void
plane_clear(struct plane *plane)
{
	const struct plane_session *session;
	struct held *held;
	struct held *next;

	while ((session = table_first(&plane->sessions)) != NULL)
		remove_session(plane, &session->key);
	LL_FOREACH_SAFE(plane->held, held, next)
		free(held);
	plane->held = NULL;
}

void
plane_free(struct plane *plane)
{
	plane_clear(plane);
	dpd_free(&plane->dpd);
}
