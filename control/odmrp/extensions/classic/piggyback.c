/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/classic/piggyback.h"

#include <stdlib.h>

#include "control/odmrp/tables/session.h"
#include "lib/dpd/dpd.h"
#include "lib/forward/piggyback.h"

/*
 * A packet is repeated only while routers that had it would still drop the copy: within two thirds
 * of the time for which they remember a packet with no number.
 */
#define REPEAT_WITHIN (((usec_t)DPD_LIFETIME << DPD_TICK_SHIFT) * 2 / 3)

struct piggybacks {
	struct extension extension;
	struct table first_packets; /* by session */
	uint8_t buffer[UINT16_MAX]; /* holds the data of the query that is being sent */
};

/* The packet on a source's first query. It is kept until the second, which may repeat it. */
struct first_packet {
	struct table_entry entry;
	struct session_key key;
	usec_t sent_at;
	portset_t ports;
	size_t len;
	uint8_t ip[];
};

static struct piggybacks *
state_of(struct extension *self)
{
	return CONTAINER_OF(self, struct piggybacks, extension);
}

/* Makes `data` a copy that has taken its hop through this router, or empty if it ends here. */
static bool
take_hop(struct extension *self, unsigned int port, struct query_data *data)
{
	const struct control_env *env = &self->odmrp->control->env;
	uint8_t *copy = memcpy(state_of(self)->buffer, data->ip, data->len);

	data->ip = copy;
	data->ports = env->piggyback_pass(env->context, port, copy, data->len);
	if (data->ports == 0)
		data->len = 0;
	return data->len > 0;
}

static bool
fits(const struct session *session, size_t len)
{
	const struct odmrp *odmrp = session->odmrp;
	unsigned int port;

	PORTSET_FOREACH(port, engine_ports(odmrp, &session->key)) {
		if (odmrp->control->ports[port].mtu < len + PIGGYBACK_OVERHEAD)
			return false;
	}
	return len <= PIGGYBACK_MAX;
}

static void
keep(struct extension *self, const struct session *session, const struct query_data *data)
{
	struct first_packet *kept = engine_insert(
		self->odmrp, &state_of(self)->first_packets, sizeof(*kept) + data->len,
		offsetof(struct first_packet, key), &session->key);

	if (kept == NULL)
		return;
	kept->sent_at = engine_now(self->odmrp);
	kept->ports = data->ports;
	kept->len = data->len;
	memcpy(kept->ip, data->ip, data->len);
}

/* NULL if there is none. The table is usually empty, and then no hash is computed. */
static struct first_packet *
find_kept(struct extension *self, const struct session *session)
{
	const struct table *table = &state_of(self)->first_packets;

	return table_count(table) > 0 ? table_find(table, &session->key) : NULL;
}

static void
forget(struct extension *self, struct first_packet *kept)
{
	if (kept == NULL)
		return;
	table_remove(&state_of(self)->first_packets, &kept->entry);
	free(kept);
}

/* Puts a session's first packet on its first query, if it fits and may enter the mesh. */
static void
load(struct extension *self, struct session *session, struct query_data *data,
     const struct query_data *first)
{
	/* Unless the session is held, the packets that follow could overtake the first. */
	if (!self->odmrp->config.classic.enabled || !session->hold || !fits(session, first->len))
		return;
	*data = *first;
	if (!take_hop(self, session->ingress, data))
		return;
	self->odmrp->counters[ODMRP_PIGGYBACKS_SENT]++;
	session->piggybacked = true;
	keep(self, session, data);
}

/* If no reply has come by the second query, the first packet may have been lost with the first. */
static void
repeat(struct extension *self, const struct session *session, struct query_data *data)
{
	struct first_packet *kept = find_kept(self, session);

	if (kept != NULL && session->branches == NULL &&
	    engine_now(self->odmrp) - kept->sent_at <= REPEAT_WITHIN) {
		data->ip = memcpy(state_of(self)->buffer, kept->ip, kept->len);
		data->len = kept->len;
		data->ports = kept->ports;
	}
	forget(self, kept);
}

static void
query_made(struct extension *self, struct session *session, struct odmrp_message *query,
	   const struct query_data *first)
{
	if (first != NULL)
		load(self, session, &query->query.data, first);
	else
		repeat(self, session, &query->query.data);
}

static void
source_stopped(struct extension *self, struct session *session)
{
	forget(self, find_kept(self, session));
}

/* Only the query that opens a round delivers its data, so members get the packet once. */
static void
query_accepted(struct extension *self, struct session *session, const struct neighbor *from,
	       const struct odmrp_message *query)
{
	const struct control_env *env = &self->odmrp->control->env;
	const struct query_data *data = &query->query.data;

	if (data->len == 0 || session->members == 0)
		return;
	self->odmrp->counters[ODMRP_PIGGYBACKS_RECEIVED]++;
	env->piggyback_deliver(env->context, from->key.port, data->ip, data->len);
}

/* The query always goes on, but without its data if the data path would not forward that. */
static bool
may_relay(struct extension *self, struct session *session, struct odmrp_message *query)
{
	struct query_data *data = &query->query.data;

	if (data->len > 0 && !take_hop(self, route_next_hop(session)->neighbor->key.port, data))
		self->odmrp->counters[ODMRP_PIGGYBACKS_STOPPED]++;
	return true;
}

/* A port's filters may keep the data off it, though the query itself goes out there. */
static void
sending(struct extension *self, unsigned int port, struct odmrp_message *message)
{
	(void)self;
	if (message->kind == ODMRP_JOIN_QUERY && !(message->query.data.ports & PORT_BIT(port)))
		message->query.data.len = 0;
}

/* The table has the keys of the table of sessions, so that one's secret seed serves both. */
static void
init(struct extension *self)
{
	state_of(self)->first_packets = (struct table){
		.seed = self->odmrp->sessions.seed,
		.key_len = sizeof(struct session_key),
	};
}

static void
release(struct extension *self)
{
	struct first_packet *kept;

	TABLE_FOREACH(kept, &state_of(self)->first_packets)
		forget(self, kept);
}

const struct extension_ops piggyback_extension = {
	.size = sizeof(struct piggybacks),
	.init = init,
	.release = release,
	.sending = sending,
	.query_accepted = query_accepted,
	.may_relay = may_relay,
	.query_made = query_made,
	.source_stopped = source_stopped,
};
