/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/wire/fixture.h"

#include <stdio.h>

#include "lib/packet/bytes.h"

static void
record_sent(void *context, unsigned int port, const uint8_t *dst_mac,
	    const struct datagram *datagram)
{
	struct fixture *f = context;
	struct sent *sent = &f->sent[f->sent_count];

	assert_true(f->sent_count++ < MAX_SENT && datagram->len <= sizeof(sent->payload.at));
	*sent = (struct sent){.port = port, .datagram = *datagram, .payload.len = datagram->len};
	if (dst_mac != NULL)
		memcpy(sent->mac, dst_mac, MAC_LEN);
	memcpy(sent->payload.at, datagram->payload, datagram->len);
}

static void
record_delivered(void *context, const struct wire_sender *sender,
		 const struct odmrp_message *message)
{
	struct fixture *f = context;

	assert_int_equal(sender->port, 1);
	f->delivered++;
	f->last = *message;
	if (message->kind == ODMRP_JOIN_QUERY && message->query.unknown_len > 0)
		f->last.query.unknown =
			memcpy(f->unknown, message->query.unknown, message->query.unknown_len);
	if (message->kind == ODMRP_LOOP_DISCOVERY || message->kind == ODMRP_LOOP_MARKING)
		f->last.loop.list = memcpy(f->list, message->loop.list,
					   message->loop.count * sizeof(f->list[0]));
}

static uint32_t
fixed_number(void *context)
{
	(void)context;
	return FIXED_RANDOM;
}

static void
record_log(void *context, enum control_log_level level, const char *kind, const char *line)
{
	struct fixture *f = context;

	(void)level;
	(void)kind;
	f->logged++;
	snprintf(f->line, sizeof(f->line), "%s", line);
}

int
fixture_setup(void **state)
{
	struct fixture *f = test_calloc(1, sizeof(*f));
	struct wire_config config;

	f->control.env = (struct control_env){
		.context = f,
		.random = fixed_number,
		.send = record_sent,
		.log = record_log,
	};
	f->control.ports[0] = (struct control_port){
		.name = "radio0",
		.up = true,
		.mtu = 1500,
		.addr = {addr_of("10.0.0.1"), addr_of("fe80::1")},
	};
	f->control.ports[1] = f->control.ports[0];
	f->control.ports[1].addr[IP_V4] = addr_of("10.0.1.1");
	wire_config_defaults(&config);
	f->wire = wire_create(&f->control, &config);
	*state = f;
	return f->wire == NULL;
}

int
fixture_teardown(void **state)
{
	struct fixture *f = *state;

	wire_destroy(f->wire);
	test_free(f);
	return 0;
}

struct bytes
message_of(const char *hex)
{
	struct bytes packet = from_hex("00");

	append_hex(&packet, hex);
	put_be16(packet.at + 3, (uint16_t)(packet.len - 1));
	return packet;
}

struct odmrp_message
example(enum odmrp_kind kind, enum ip_family family)
{
	static struct ip_addr lists[IP_FAMILIES][4];
	bool v4 = family == IP_V4;
	struct odmrp_message message;

	memset(&message, 0, sizeof(message));
	message.kind = kind;
	message.key.source = addr_of(v4 ? "192.0.2.1" : "2001:db8::1");
	message.key.group = addr_of(v4 ? "239.1.2.3" : "ff05::1:3");
	message.seq = kind == ODMRP_LOOP_DISCOVERY ? 0 : 0x1234;
	for (unsigned int i = 0; i < 4; i++) {
		lists[family][i] = addr_of(v4 ? "192.0.2.11" : "fe80::b");
		lists[family][i].bytes[15] += i;
	}
	if (kind == ODMRP_JOIN_REPLY)
		message.reply.next_hop = addr_of(v4 ? "192.0.2.2" : "fe80::2");
	else if (kind != ODMRP_JOIN_QUERY)
		message.loop =
			(struct loop_message){.summit = 3, .count = 4, .list = lists[family]};
	if (kind == ODMRP_LOOP_DISCOVERY) {
		message.loop.hop_limit = 8;
		message.loop.hop_count = 3;
		message.loop.min_hops = 1;
	}
	return message;
}

unsigned int
receive_between(struct fixture *f, const char *src, const char *dst, const struct bytes *payload)
{
	const struct wire_sender sender = {.port = 1, .addr = addr_of(src)};
	uint8_t *copy = exact_copy(payload->at, payload->len);
	const struct datagram datagram = {
		.src = sender.addr,
		.dst = addr_of(dst),
		.payload = copy,
		.len = payload->len,
	};

	f->delivered = 0;
	wire_receive(f->wire, &sender, &datagram, record_delivered, f);
	free(copy);
	return f->delivered;
}

unsigned int
receive(struct fixture *f, enum ip_family family, const struct bytes *payload)
{
	if (family == IP_V4)
		return receive_between(f, "10.0.1.9", "224.0.0.109", payload);
	return receive_between(f, "fe80::9", "ff02::6d", payload);
}

unsigned int
receive_message(struct fixture *f, const char *hex)
{
	struct bytes packet = message_of(hex);

	return receive(f, (packet.at[2] & 0x0f) == 15 ? IP_V6 : IP_V4, &packet);
}

const struct bytes *
encode(struct fixture *f, const struct odmrp_message *message)
{
	f->sent_count = 0;
	wire_send(f->wire, 0, message);
	wire_flush(f->wire);
	assert_int_equal(f->sent_count, 1);
	return &f->sent[0].payload;
}

uint64_t
counter(const struct fixture *f, enum wire_counter which)
{
	return wire_counters(f->wire)[which];
}

static void
assert_same_loop(const struct loop_message *a, const struct loop_message *b)
{
	assert_int_equal(a->has_number, b->has_number);
	if (a->has_number) {
		assert_true(ip_addr_equal(&a->originator, &b->originator));
		assert_int_equal(a->number, b->number);
	}
	assert_int_equal(a->hop_limit, b->hop_limit);
	assert_int_equal(a->hop_count, b->hop_count);
	assert_int_equal(a->min_hops, b->min_hops);
	assert_int_equal(a->summit, b->summit);
	assert_int_equal(a->count, b->count);
	assert_memory_equal(a->list, b->list, a->count * sizeof(a->list[0]));
}

void
assert_same_message(const struct odmrp_message *a, const struct odmrp_message *b)
{
	assert_int_equal(a->kind, b->kind);
	assert_memory_equal(&a->key, &b->key, sizeof(a->key));
	assert_int_equal(a->seq, b->seq);
	if (a->kind == ODMRP_JOIN_QUERY) {
		assert_int_equal(a->query.has_hop_limit, b->query.has_hop_limit);
		assert_int_equal(a->query.has_hop_count, b->query.has_hop_count);
		assert_int_equal(a->query.hop_limit, b->query.hop_limit);
		assert_int_equal(a->query.hop_count, b->query.hop_count);
		assert_int_equal(a->query.validity, b->query.validity);
	} else if (a->kind == ODMRP_JOIN_REPLY) {
		assert_true(ip_addr_equal(&a->reply.next_hop, &b->reply.next_hop));
		assert_int_equal(a->reply.ack_required, b->reply.ack_required);
		assert_int_equal(a->reply.leaf, b->reply.leaf);
		assert_int_equal(a->reply.repair_hop_limit, b->reply.repair_hop_limit);
		assert_int_equal(a->reply.repair_distance, b->reply.repair_distance);
	} else {
		assert_same_loop(&a->loop, &b->loop);
	}
}

void
assert_packet(const struct bytes *packet, const char *message_hex)
{
	struct bytes expected = message_of(message_hex);

	assert_int_equal(packet->len, expected.len);
	assert_memory_equal(packet->at, expected.at, expected.len);
}
