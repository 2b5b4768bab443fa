/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Datagrams on their way in. wire_receive() checks the addresses and the signature, and has the
 * codec decode the payload. wire_accept() checks each message, and delivers it to the engine.
 */

#include "control/odmrp/wire/state.h"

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

/* WIRE_RX_MESSAGES, or the counter of the message's fault. */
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
		    wire->other_codec->name, wire->codec->name);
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
	if (!ip_addr_equal(&datagram->dst, &wire_manet_routers[input.family]))
		wire->counters[WIRE_BAD_DESTINATION]++;
	else if (!is_router(&datagram->src, input.family) ||
		 (input.family == IP_V6 && !ip_addr_is_link_local(&datagram->src)))
		wire->counters[WIRE_BAD_SENDER]++;
	else if (wire->other_codec->recognise(&wire->config, &input))
		note_other_format(wire, sender);
	else if (auth_admit(&wire->auth, sender->port, datagram))
		wire->codec->decode(&wire->config, &input);
}
