/* SPDX-License-Identifier: BSD-3-Clause */

/* The input is an RFC 5444 packet. Each message that reads is written anew, and reads the same. */

#include "lib/rfc5444/reader.h"
#include "lib/rfc5444/writer.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/wire/fixture.h"

struct addresses {
	uint8_t addrs[RFC5444_MAX_ADDRS][RFC5444_MAX_ADDR_LEN];
	uint8_t prefixes[RFC5444_MAX_ADDRS];
};

static void
expand(struct addresses *all, const struct rfc5444_block *block)
{
	memset(all->addrs, 0, block->count * sizeof(all->addrs[0]));
	for (unsigned int i = 0; i < block->count; i++) {
		rfc5444_block_addr(block, i, all->addrs[i]);
		all->prefixes[i] = (uint8_t)rfc5444_block_prefix(block, i);
		assert_true(all->prefixes[i] <= 8 * block->addr_len);
	}
}

static void
write_tlvs(struct rfc5444_writer *writer, struct rfc5444_tlvs tlvs)
{
	struct rfc5444_tlv tlv;

	while (rfc5444_next_tlv(&tlvs, &tlv))
		rfc5444_write_tlv(writer, &tlv);
}

static void
write_message(struct rfc5444_writer *writer, struct rfc5444_message message)
{
	struct rfc5444_block block;
	struct addresses all;

	rfc5444_begin_message(writer, &message.header);
	write_tlvs(writer, message.tlvs);
	while (rfc5444_next_block(&message, &block)) {
		expand(&all, &block);
		rfc5444_write_block(writer, all.addrs[0], sizeof(all.addrs[0]), block.count,
				    all.prefixes);
		write_tlvs(writer, block.tlvs);
	}
	assert_int_equal(rfc5444_end_message(writer), 0);
}

static void
assert_same_value(const struct rfc5444_tlv *a, const struct rfc5444_tlv *b, unsigned int index)
{
	struct rfc5444_span in_a = rfc5444_tlv_value(a, index);
	struct rfc5444_span in_b = rfc5444_tlv_value(b, index);

	assert_int_equal(in_a.len, in_b.len);
	assert_true(in_a.len == 0 || memcmp(in_a.at, in_b.at, in_a.len) == 0);
}

static void
assert_same_tlvs(struct rfc5444_tlvs in_a, struct rfc5444_tlvs in_b)
{
	struct rfc5444_tlv a;
	struct rfc5444_tlv b;

	while (rfc5444_next_tlv(&in_a, &a)) {
		assert_true(rfc5444_next_tlv(&in_b, &b));
		assert_true(a.type == b.type && a.extension == b.extension);
		assert_true(a.first == b.first && a.count == b.count);
		assert_same_value(&a, &b, a.first);
		if (a.count > 1)
			assert_same_value(&a, &b, a.first + a.count - 1U);
	}
	assert_false(rfc5444_next_tlv(&in_b, &b));
}

static void
assert_same_blocks(struct rfc5444_message *in_a, struct rfc5444_message *in_b)
{
	struct rfc5444_block a;
	struct rfc5444_block b;
	struct addresses of_a;
	struct addresses of_b;

	while (rfc5444_next_block(in_a, &a)) {
		assert_true(rfc5444_next_block(in_b, &b));
		assert_int_equal(a.count, b.count);
		expand(&of_a, &a);
		expand(&of_b, &b);
		assert_int_equal(memcmp(of_a.addrs, of_b.addrs, a.count * sizeof(of_a.addrs[0])),
				 0);
		assert_int_equal(memcmp(of_a.prefixes, of_b.prefixes, a.count), 0);
		assert_same_tlvs(a.tlvs, b.tlvs);
	}
	assert_false(rfc5444_next_block(in_b, &b));
}

static void
check_message(struct rfc5444_message *message)
{
	static uint8_t bytes[UINT16_MAX];
	struct rfc5444_writer writer = {.bytes = bytes, .size = sizeof(bytes)};
	struct rfc5444_message again;
	const struct rfc5444_header *a = &message->header;
	const struct rfc5444_header *b = &again.header;

	write_message(&writer, *message);
	assert_int_equal(rfc5444_read_message(&(struct rfc5444_span){bytes, writer.len}, &again),
			 0);
	assert_true(a->type == b->type && a->flags == b->flags && a->addr_len == b->addr_len);
	assert_true(a->hop_limit == b->hop_limit && a->hop_count == b->hop_count &&
		    a->seq == b->seq);
	assert_same_tlvs(message->tlvs, again.tlvs);
	assert_same_blocks(message, &again);
}

void
fuzz_one(struct input input)
{
	struct rfc5444_message message;
	struct rfc5444_packet packet;

	if (rfc5444_read_packet(&packet, input.at, input.len) < 0)
		return;
	assert_same_tlvs(packet.tlvs, packet.tlvs);
	while (packet.messages.len > 0) {
		if (rfc5444_read_message(&packet.messages, &message) == 0)
			check_message(&message);
	}
}

void
fuzz_seeds(void)
{
	static const char *const packets[] = {
		"00" QUERY,
		"00" DISCOVERY,
		"0c 0001 0004 01100107" REPLY_ACK MARKING,
	};

	for (size_t i = 0; i < ARRAY_SIZE(packets); i++) {
		struct bytes packet = from_hex(packets[i]);

		fuzz_seed(packet.at, packet.len);
	}
}
