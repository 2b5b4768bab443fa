/* SPDX-License-Identifier: BSD-3-Clause */

/* Messages on their way out: packing them into datagrams, whatever their format. */

#include <netinet/in.h>
#include <stdlib.h>

#include "control/odmrp/wire/state.h"

/* Addresses a packet and sizes it for the MTU, or counts why it cannot. */
static bool
open_bundle(struct wire *wire, struct bundle *bundle, unsigned int port, enum ip_family family)
{
	const struct control_port *state = &wire->control->ports[port];
	size_t headers;
	size_t size;

	if (!state->up || ip_addr_is_unspecified(&state->addr[family])) {
		wire->counters[state->up ? WIRE_TX_NO_ADDRESS : WIRE_TX_PORT_DOWN]++;
		return false;
	}
	bundle->datagram = (struct datagram){
		.src = state->addr[family],
		.dst = wire_manet_routers[family],
		.protocol = IPPROTO_UDP,
		.ttl = 1,
		.src_port = ODMRP_UDP_PORT,
		.dst_port = ODMRP_UDP_PORT,
	};
	headers = datagram_header_len(&bundle->datagram) + auth_overhead(&wire->auth);
	if (state->mtu <= headers) {
		wire->counters[WIRE_TX_TOO_BIG]++;
		return false;
	}
	size = state->mtu - headers;
	if (size != bundle->payload.size) {
		uint8_t *bytes = realloc(bundle->payload.bytes, size);

		if (bytes == NULL) {
			wire->counters[WIRE_TX_NO_MEMORY]++;
			return false;
		}
		bundle->payload = (struct wire_output){.bytes = bytes, .size = size};
	}
	bundle->port = (uint8_t)port;
	wire->waiting |= PORT_BIT(port);
	return true;
}

static void
send_bundle(struct wire *wire, struct bundle *bundle)
{
	const struct control_env *env = &wire->control->env;
	struct datagram *datagram = &bundle->datagram;
	uint8_t signed_payload[UINT16_MAX];

	if (bundle->payload.len == 0)
		return;
	if (wire->codec->seal != NULL)
		wire->codec->seal(&bundle->payload, &datagram->src, &wire->number);
	datagram->payload = bundle->payload.bytes;
	datagram->len = bundle->payload.len;
	bundle->payload.len = 0;
	if (!auth_sign(&wire->auth, bundle->port, datagram, signed_payload))
		return;
	env->send(env->context, bundle->port, bundle->unicast ? bundle->mac : NULL, datagram);
	wire->counters[WIRE_TX_PACKETS]++;
	wire->counters[WIRE_TX_BYTES] += datagram_header_len(datagram) + datagram->len;
}

static bool
pack(struct wire *wire, struct bundle *bundle, const struct odmrp_message *message)
{
	if (wire->codec->append(&wire->config, &bundle->payload, message))
		return true;
	send_bundle(wire, bundle);
	return wire->codec->append(&wire->config, &bundle->payload, message);
}

/*
 * Packs a query without its data or unknown TLVs. Those may have come over a link with a larger
 * MTU, and the query must not be lost because they do not fit here.
 */
static bool
pack_bare(struct wire *wire, struct bundle *bundle, const struct odmrp_message *message)
{
	struct odmrp_message bare = *message;

	if (message->kind != ODMRP_JOIN_QUERY)
		return false;
	bare.query.unknown_len = 0;
	bare.query.data.len = 0;
	if (!pack(wire, bundle, &bare))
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
	struct bundle *bundle = &wire->bundles[port][alone ? LONE_BUNDLE : 2 * family + unicast];

	if (unicast && memcmp(bundle->mac, message->reply.next_hop_mac, MAC_LEN) != 0) {
		send_bundle(wire, bundle);
		memcpy(bundle->mac, message->reply.next_hop_mac, MAC_LEN);
	}
	bundle->unicast = unicast;
	if (bundle->payload.len == 0 && !open_bundle(wire, bundle, port, family))
		return;
	if (pack(wire, bundle, message) || pack_bare(wire, bundle, message))
		wire->counters[WIRE_TX_MESSAGES]++;
	else
		wire->counters[WIRE_TX_TOO_BIG]++;
	if (alone)
		send_bundle(wire, bundle);
}

void
wire_flush(struct wire *wire)
{
	unsigned int port;

	PORTSET_FOREACH(port, wire->waiting) {
		for (unsigned int i = 0; i < PORT_BUNDLES; i++)
			send_bundle(wire, &wire->bundles[port][i]);
	}
	wire->waiting = 0;
}
