/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/fuzz/forge.h"

#define ROUTERS 8 /* the mesh's nodes, and strangers */

/* As node_add_port() numbers them. */
static struct ip_addr
take_router(struct input *input, enum ip_family family)
{
	uint8_t id = take_byte(input) % ROUTERS;
	const uint8_t addrs[IP_FAMILIES][16] = {
		{10, RADIO_PORT, id, 1},
		{0xfe, 0x80, [13] = RADIO_PORT, id, 1},
	};

	return ip_addr_from_wire(family, addrs[family]);
}

static struct lifetime
take_lifetime(struct input *input)
{
	uint8_t byte = take_byte(input);

	return (struct lifetime){byte != 0, byte == UINT8_MAX ? TIME_NEVER : MS(10) * (byte - 1U)};
}

static void
take_query(struct join_query *query, struct input *input, const struct ip_addr *sender)
{
	uint8_t flags = take_byte(input);

	query->has_hop_limit = flags & 1;
	query->has_hop_count = flags & 2;
	query->hop_limit = take_byte(input);
	query->hop_count = take_byte(input);
	query->validity = MS(20) * take_byte(input);
	if (!(flags & 4))
		return;
	query->hop.sender = *sender;
	query->hop.has_motion = flags & 8;
	query->hop.range_m = take_byte(input);
	query->hop.motion = (struct motion){51 + take_byte(input) / 1e5, 1, take_byte(input), 90};
	query->hop.lifetime = take_lifetime(input);
	query->hop.cluster.role = take_byte(input) % CLUSTER_ROLES;
	for (size_t i = 0; i < ARRAY_SIZE(query->hop.cluster.heads); i++)
		query->hop.cluster.heads[i] = take_router(input, ip_addr_family(sender));
}

static void
take_reply(struct join_reply *reply, struct input *input, enum ip_family family)
{
	uint8_t flags = take_byte(input);

	reply->next_hop = take_router(input, family);
	reply->ack_required = flags & 1;
	reply->leaf = flags & 2;
	reply->lifetime = take_lifetime(input);
	if (flags & 4) {
		reply->repair_hop_limit = take_byte(input);
		reply->repair_distance = take_byte(input);
	}
}

static void
take_loop(struct loop_message *loop, struct input *input, enum ip_family family)
{
	static struct ip_addr list[ODMRP_MAX_LOOP];

	loop->number = take_byte(input);
	loop->has_number = loop->number != 0;
	loop->originator = take_router(input, family);
	loop->hop_limit = take_byte(input);
	loop->hop_count = take_byte(input);
	loop->min_hops = take_byte(input);
	loop->count = take_byte(input) % (ODMRP_MAX_LOOP + 1);
	loop->summit = take_byte(input) % (loop->count + 1);
	for (unsigned int i = 0; i < loop->count; i++)
		list[i] = take_router(input, family);
	loop->list = list;
}

void
forge_message(struct node *node, const struct stream *stream, struct input *input)
{
	enum ip_family family = ip_addr_family(&stream->key.group);
	struct wire_sender sender = {.port = RADIO_PORT, .addr = take_router(input, family)};
	struct odmrp *odmrp = node_router(node)->odmrp;
	uint8_t choice = take_byte(input);
	struct odmrp_session_view view = {0};
	struct odmrp_message message;

	/* The router drops its own packets before the engine sees them. */
	if (ip_addr_equal(&sender.addr, &node->router->control.ports[RADIO_PORT].addr[family]))
		return;
	memset(&message, 0, sizeof(message));
	message.kind = choice % ODMRP_KINDS;
	message.key = stream->key;
	message.key.group.bytes[15] += choice >> 6;
	odmrp_session_find(odmrp, &message.key, &view);
	message.seq = (uint16_t)(view.seq + (int8_t)take_byte(input));
	if (message.kind == ODMRP_JOIN_QUERY)
		take_query(&message.query, input, &sender.addr);
	else if (message.kind == ODMRP_JOIN_REPLY)
		take_reply(&message.reply, input, family);
	else
		take_loop(&message.loop, input, family);
	odmrp_receive(odmrp, &sender, &message);
	node_run(node);
}
