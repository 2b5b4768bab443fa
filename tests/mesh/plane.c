/* SPDX-License-Identifier: BSD-3-Clause */

/* One router's data plane: the workers' decision, with a plain table and hold queue around it. */

#include <stdlib.h>
#include <utlist.h>

#include "lib/datapath/piggyback.h"
#include "lib/datapath/unicast.h"
#include "tests/mesh/parts.h"

#define LONGEST_DATA 128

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
	uint8_t ip[LONGEST_DATA];
};

int
plane_session_set(void *context, const struct session_key *key, const struct session_rule *rule)
{
	struct node *node = context;
	struct plane_session *session = table_find(&node->sessions, key);

	if (session == NULL) {
		session = table_insert(&node->sessions, sizeof(*session),
				       offsetof(struct plane_session, key), key);
		assert_non_null(session);
		dpd_flow_init(&session->flow, mesh_random(node->mesh, UINT32_MAX));
	}
	session->rule = *rule;
	return 0;
}

void
plane_session_remove(void *context, const struct session_key *key)
{
	struct node *node = context;
	struct plane_session *session = table_find(&node->sessions, key);

	assert_non_null(session);
	table_remove(&node->sessions, &session->entry);
	free(session);
}

uint64_t
plane_session_packets(void *context, const struct session_key *key)
{
	const struct node *node = context;
	const struct plane_session *session = table_find(&node->sessions, key);

	assert_non_null(session);
	return session->packets;
}

static void
emit(struct node *node, const struct packet *packet, const struct forward_outputs *outputs)
{
	unsigned int port;

	PORTSET_FOREACH(port, outputs->ports) {
		uint8_t copy[LONGEST_DATA + TAG_LEN];
		size_t len = forward_copy(packet, outputs, port, copy);

		if (node->policy.ports[port].role == PORT_HOST) {
			stream_deliver(node, copy, len);
		} else {
			node->data_sent++;
			mesh_transmit(node, port, outputs->next_hop, copy, len, false);
		}
	}
}

static enum verdict
forward(struct node *node, struct held *data, struct session_key *key)
{
	struct plane_session *session;
	struct forward_outputs outputs;
	struct session_rule rule;
	struct packet packet;
	enum verdict verdict;

	verdict = packet_parse(&packet, data->ip, data->len, data->len);
	assert_int_equal(verdict,
			 packet_is_unicast(&packet) ? DROP_NOT_MULTICAST : VERDICT_FORWARD);
	*key = packet_key(&packet);
	session = table_find(&node->sessions, key);
	if (session == NULL)
		return forward_admit(&node->policy, data->port, &packet, NULL);

	rule = session->rule;
	if (data->carried || (data->offered && rule.piggybacked))
		rule.mesh_out = 0;
	dpd_set_time(&node->dpd, node->mesh->clock.now);
	verdict = forward_packet(&node->policy, data->port, &packet, &rule, &session->flow,
				 &node->dpd, &outputs);
	if (verdict == VERDICT_FORWARD || verdict == DROP_NO_RECEIVER || verdict == DROP_NO_ROUTE)
		session->packets++;
	if (verdict == VERDICT_FORWARD)
		emit(node, &packet, &outputs);
	return verdict;
}

portset_t
plane_piggyback_pass(void *context, unsigned int port, uint8_t *ip, size_t len)
{
	const struct node *node = context;

	return piggyback_pass(&node->policy, port, ip, len);
}

void
plane_piggyback_deliver(void *context, unsigned int port, const uint8_t *ip, size_t len)
{
	struct held data = {.port = port, .len = len, .carried = true};
	struct session_key key;

	assert_true(len <= sizeof(data.ip));
	memcpy(data.ip, ip, len);
	forward(context, &data, &key);
}

void
plane_receive(struct node *node, unsigned int port, const uint8_t *ip, size_t len)
{
	struct held data = {.port = port, .len = len};
	struct session_key key;
	enum verdict verdict;
	struct held *held;

	assert_true(len <= sizeof(data.ip));
	memcpy(data.ip, ip, len);
	verdict = forward(node, &data, &key);
	if (verdict != VERDICT_NEEDS_RULE && verdict != VERDICT_HOLD)
		return;
	held = malloc(sizeof(*held));
	assert_non_null(held);
	*held = data;
	LL_APPEND(node->held, held);
	if (verdict == VERDICT_NEEDS_RULE) {
		const struct piggyback first = {.ip = ip, .len = len};
		struct packet packet;

		packet_parse(&packet, data.ip, len, len);
		held->offered = piggyback_suits(&node->policy, port, &packet);
		router_first_data(node_router(node), port, &key, held->offered ? &first : NULL);
		node_run(node);
	}
}

/* A packet that still has no rule was refused one, and is dropped. */
void
plane_release(struct node *node)
{
	struct held **link = &node->held;

	while (*link != NULL) {
		struct held *held = *link;
		struct session_key key;

		if (forward(node, held, &key) == VERDICT_HOLD) {
			link = &held->next;
		} else {
			*link = held->next;
			free(held);
		}
	}
}

void
plane_clear(struct node *node)
{
	const struct plane_session *session;
	struct held *held;
	struct held *next;

	while ((session = table_first(&node->sessions)) != NULL)
		plane_session_remove(node, &session->key);
	LL_FOREACH_SAFE(node->held, held, next)
		free(held);
	node->held = NULL;
}
