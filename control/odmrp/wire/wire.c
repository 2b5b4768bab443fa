/* SPDX-License-Identifier: BSD-3-Clause */

/* The part of the wire that no format changes: datagrams, sanity checks and packing. */

#include "control/odmrp/wire/wire.h"

#include <netinet/in.h>
#include <stdlib.h>

#include "control/odmrp/wire/auth.h"
#include "control/odmrp/wire/codec.h"

#define FIRST_EXPERIMENTAL_TYPE 224 /* RFC 5444, 6.2 */

/*
 * For each family, a packet to all neighbours and a packet framed for one. Then one for a query
 * that travels alone, so that it does not part the replies before it from those after.
 */
#define LONE_OUTBOX (2 * IP_FAMILIES)
#define PORT_OUTBOXES (LONE_OUTBOX + 1)

struct outbox {
	struct wire_output payload; /* allocated at first use: most ports never send */
	struct datagram datagram;
	uint8_t port;
	bool unicast;
	uint8_t mac[MAC_LEN];
};

struct wire {
	struct control *control;
	struct wire_config config;
	const struct wire_codec *codec;
	uint32_t number; /* for the codec's seal() */
	bool other_format_logged;
	struct auth auth;
	portset_t waiting; /* ports that may have a packet to send */
	struct outbox outboxes[MAX_PORTS][PORT_OUTBOXES];
	uint64_t counters[WIRE_COUNTER_COUNT];
};

const struct counter_info wire_counter_info[] = {WIRE_COUNTERS(COUNTER_INFO)};

static const struct wire_codec codecs[] = {
	[WIRE_RFC5444] = {"rfc5444", wire_is_rfc5444, wire_decode_rfc5444, wire_append_rfc5444},
	[WIRE_CLASSIC] = {"classic", wire_is_classic, wire_decode_classic, wire_append_classic,
			  wire_seal_classic, .lone_queries = true},
};

/* LL-MANET-Routers (RFC 5498). */
static const struct ip_addr manet_routers[IP_FAMILIES] = {
	[IP_V4] = {{[10] = 0xff, 0xff, 224, 0, 0, 109}},
	[IP_V6] = {{0xff, 0x02, [15] = 0x6d}},
};

void
wire_config_defaults(struct wire_config *config)
{
	config->format = WIRE_RFC5444;
	for (unsigned int kind = 0; kind < ODMRP_KINDS; kind++)
		config->types[kind] = (uint8_t)(FIRST_EXPERIMENTAL_TYPE + kind);
	config->auth = (struct auth_config){.clock_tolerance_s = 30, .max_senders = 4096};
}

struct wire *
wire_create(struct control *control, const struct wire_config *config)
{
	struct wire *wire = calloc(1, sizeof(*wire));

	if (wire == NULL)
		return NULL;
	wire->control = control;
	auth_init(&wire->auth, control, wire->counters);
	wire_configure(wire, config);
	return wire;
}

void
wire_destroy(struct wire *wire)
{
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		for (unsigned int i = 0; i < PORT_OUTBOXES; i++)
			free(wire->outboxes[port][i].payload.bytes);
	}
	auth_release(&wire->auth);
	free(wire);
}

static void
change_codec(struct wire *wire, const struct wire_codec *codec)
{
	const struct control_env *env = &wire->control->env;

	wire->codec = codec;
	wire->other_format_logged = false;
	/* Neighbours may remember the numbers from before a restart. */
	if (codec->seal != NULL)
		wire->number = env->random(env->context);
}

void
wire_configure(struct wire *wire, const struct wire_config *config)
{
	wire_flush(wire);
	wire->config = *config;
	auth_configure(&wire->auth, &config->auth);
	if (wire->codec != &codecs[config->format])
		change_codec(wire, &codecs[config->format]);
}

const uint64_t *
wire_counters(const struct wire *wire)
{
	return wire->counters;
}

static bool
is_router(const struct ip_addr *addr, enum ip_family family)
{
	return ip_addr_family(addr) == family &&
	       (ip_addr_is_link_local(addr) || ip_addr_is_routable_source(addr));
}

static enum wire_counter
judge_loop(const struct loop_message *loop, enum ip_family family)
{
	if (loop->summit > loop->count)
		return WIRE_BAD_LOOP;
	if (loop->has_number && !is_router(&loop->originator, family))
		return WIRE_BAD_ADDRESS;
	for (unsigned int i = 0; i < loop->count; i++) {
		if (!is_router(&loop->list[i], family))
			return WIRE_BAD_ADDRESS;
	}
	return WIRE_RX_MESSAGES;
}

/* The counter that a message belongs under. */
static enum wire_counter
judge(const struct control *control, const struct odmrp_message *message, enum ip_family family)
{
	const struct session_key *key = &message->key;

	if (ip_addr_family(&key->source) != family || ip_addr_family(&key->group) != family)
		return WIRE_WRONG_FAMILY;
	if (!control_routes_to(control, &key->group))
		return WIRE_BAD_GROUP;
	if (!ip_addr_is_routable_source(&key->source))
		return WIRE_BAD_SOURCE;
	if (message->kind == ODMRP_JOIN_REPLY && !is_router(&message->reply.next_hop, family))
		return WIRE_BAD_ADDRESS;
	if (message->kind == ODMRP_LOOP_DISCOVERY || message->kind == ODMRP_LOOP_MARKING)
		return judge_loop(&message->loop, family);
	return WIRE_RX_MESSAGES;
}

void
wire_accept(const struct wire_input *input, const struct odmrp_message *message)
{
	enum wire_counter verdict = judge(input->control, message, input->family);

	input->counters[verdict]++;
	if (verdict == WIRE_RX_MESSAGES)
		input->deliver(input->context, input->sender, message);
}

static const struct wire_codec *
other_codec(const struct wire *wire)
{
	return &codecs[wire->config.format == WIRE_CLASSIC ? WIRE_RFC5444 : WIRE_CLASSIC];
}

static void
note_other_format(struct wire *wire, const struct wire_sender *sender)
{
	wire->counters[WIRE_OTHER_FORMAT]++;
	if (wire->other_format_logged)
		return;
	wire->other_format_logged = true;
	control_log(wire->control, CONTROL_WARNING,
		    "%s on port %s seems to have protocol.wire_format \"%s\", and this router has "
		    "\"%s\"; they cannot work together until all routers have the same",
		    ip_addr_text(&sender->addr).s, wire->control->ports[sender->port].name,
		    other_codec(wire)->name, wire->codec->name);
}

void
wire_receive(struct wire *wire, const struct wire_sender *sender, const struct datagram *datagram,
	     wire_deliver_fn *deliver, void *context)
{
	const struct wire_input input = {
		.bytes = datagram->payload,
		.len = datagram->len,
		.family = ip_addr_family(&datagram->dst),
		.control = wire->control,
		.sender = sender,
		.deliver = deliver,
		.context = context,
		.counters = wire->counters,
	};

	wire->counters[WIRE_RX_PACKETS]++;
	if (!ip_addr_equal(&datagram->dst, &manet_routers[input.family]))
		wire->counters[WIRE_BAD_DESTINATION]++;
	else if (!is_router(&datagram->src, input.family) ||
		 (input.family == IP_V6 && !ip_addr_is_link_local(&datagram->src)))
		wire->counters[WIRE_BAD_SENDER]++;
	else if (other_codec(wire)->recognise(&wire->config, &input))
		note_other_format(wire, sender);
	else if (auth_admit(&wire->auth, sender->port, datagram))
		wire->codec->decode(&wire->config, &input);
}

/* Addresses a packet and sizes it for the MTU, or counts why it cannot. */
static bool
open_outbox(struct wire *wire, struct outbox *outbox, unsigned int port, enum ip_family family)
{
	const struct control_port *state = &wire->control->ports[port];
	size_t headers;
	size_t size;

	if (!state->up || ip_addr_is_unspecified(&state->addr[family])) {
		wire->counters[state->up ? WIRE_TX_NO_ADDRESS : WIRE_TX_PORT_DOWN]++;
		return false;
	}
	outbox->datagram = (struct datagram){
		.src = state->addr[family],
		.dst = manet_routers[family],
		.protocol = IPPROTO_UDP,
		.ttl = 1,
		.src_port = ODMRP_UDP_PORT,
		.dst_port = ODMRP_UDP_PORT,
	};
	headers = datagram_header_len(&outbox->datagram) + auth_overhead(&wire->auth);
	if (state->mtu <= headers) {
		wire->counters[WIRE_TX_TOO_BIG]++;
		return false;
	}
	size = state->mtu - headers;
	if (size != outbox->payload.size) {
		uint8_t *bytes = realloc(outbox->payload.bytes, size);

		if (bytes == NULL) {
			wire->counters[WIRE_TX_NO_MEMORY]++;
			return false;
		}
		outbox->payload = (struct wire_output){.bytes = bytes, .size = size};
	}
	outbox->port = (uint8_t)port;
	wire->waiting |= PORT_BIT(port);
	return true;
}

static void
send_packet(struct wire *wire, struct outbox *outbox)
{
	const struct control_env *env = &wire->control->env;
	struct datagram *datagram = &outbox->datagram;
	uint8_t signed_payload[UINT16_MAX];

	if (outbox->payload.len == 0)
		return;
	if (wire->codec->seal != NULL)
		wire->codec->seal(&outbox->payload, &datagram->src, &wire->number);
	datagram->payload = outbox->payload.bytes;
	datagram->len = outbox->payload.len;
	outbox->payload.len = 0;
	if (!auth_sign(&wire->auth, outbox->port, datagram, signed_payload))
		return;
	env->send(env->context, outbox->port, outbox->unicast ? outbox->mac : NULL, datagram);
	wire->counters[WIRE_TX_PACKETS]++;
	wire->counters[WIRE_TX_BYTES] += datagram_header_len(datagram) + datagram->len;
}

static bool
pack(struct wire *wire, struct outbox *outbox, const struct odmrp_message *message)
{
	if (wire->codec->append(&wire->config, &outbox->payload, message))
		return true;
	send_packet(wire, outbox);
	return wire->codec->append(&wire->config, &outbox->payload, message);
}

/* A query that came over a wider link must not be lost for what rides on it. */
static bool
pack_bare(struct wire *wire, struct outbox *outbox, const struct odmrp_message *message)
{
	struct odmrp_message bare = *message;

	if (message->kind != ODMRP_JOIN_QUERY)
		return false;
	bare.query.unknown_len = 0;
	bare.query.data.len = 0;
	if (!pack(wire, outbox, &bare))
		return false;
	wire->counters[message->query.data.len > 0 ? WIRE_PIGGYBACK_LOST : WIRE_UNKNOWN_LOST]++;
	return true;
}

void
wire_send(struct wire *wire, unsigned int port, const struct odmrp_message *message)
{
	enum ip_family family = ip_addr_family(&message->key.group);
	bool unicast = message->kind == ODMRP_JOIN_REPLY && message->reply.unicast;
	bool alone = message->kind == ODMRP_JOIN_QUERY && wire->codec->lone_queries;
	struct outbox *outbox = &wire->outboxes[port][alone ? LONE_OUTBOX : 2 * family + unicast];

	if (unicast && memcmp(outbox->mac, message->reply.next_hop_mac, MAC_LEN) != 0) {
		send_packet(wire, outbox);
		memcpy(outbox->mac, message->reply.next_hop_mac, MAC_LEN);
	}
	outbox->unicast = unicast;
	if (outbox->payload.len == 0 && !open_outbox(wire, outbox, port, family))
		return;
	if (pack(wire, outbox, message) || pack_bare(wire, outbox, message))
		wire->counters[WIRE_TX_MESSAGES]++;
	else
		wire->counters[WIRE_TX_TOO_BIG]++;
	if (alone)
		send_packet(wire, outbox);
}

void
wire_flush(struct wire *wire)
{
	unsigned int port;

	PORTSET_FOREACH(port, wire->waiting) {
		for (unsigned int i = 0; i < PORT_OUTBOXES; i++)
			send_packet(wire, &wire->outboxes[port][i]);
	}
	wire->waiting = 0;
}
