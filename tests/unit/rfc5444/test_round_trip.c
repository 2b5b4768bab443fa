/* SPDX-License-Identifier: BSD-3-Clause */

/* Seeded random packets: what is written is read back, and no part of it passes for the whole. */

#include <errno.h>

#include "lib/rfc5444/reader.h"
#include "lib/rfc5444/writer.h"
#include "tests/unit/rfc5444/hex.h"

#define MOST 3 /* messages in a packet, blocks in a message, and TLVs in a block */
#define ROOM 65536

struct tlvs {
	unsigned int count;
	struct rfc5444_tlv items[MOST];
};

struct block {
	unsigned int count;
	uint8_t addrs[RFC5444_MAX_ADDRS][RFC5444_MAX_ADDR_LEN];
	uint8_t prefixes[RFC5444_MAX_ADDRS];
	struct tlvs tlvs;
};

struct message {
	struct rfc5444_header header;
	struct tlvs tlvs;
	unsigned int count;
	struct block blocks[MOST];
};

struct packet {
	uint8_t flags;
	uint16_t seq;
	struct tlvs tlvs;
	unsigned int count;
	struct message messages[MOST];
};

static unsigned short seed[3] = {5, 4, 44};
static uint8_t noise[1024];

static unsigned int
below(unsigned int limit)
{
	return (unsigned int)nrand48(seed) % limit;
}

static void
make_tlvs(struct tlvs *tlvs, unsigned int addrs)
{
	tlvs->count = below(MOST + 1);
	for (unsigned int i = 0; i < tlvs->count; i++) {
		struct rfc5444_tlv *tlv = &tlvs->items[i];

		*tlv = (struct rfc5444_tlv){.type = below(256), .has_extension = below(2)};
		tlv->extension = tlv->has_extension ? below(3) : 0;
		if (addrs > 0) {
			tlv->first = below(addrs);
			tlv->count = 1 + below(addrs - tlv->first);
		}
		if (below(4) == 0)
			continue;
		tlv->value = noise + below(256);
		tlv->multivalue = tlv->count > 1 && below(2);
		tlv->len = tlv->multivalue ? tlv->count * below(3) : below(3) + 254 * !below(8);
	}
}

static void
make_block(struct block *block, unsigned int len)
{
	unsigned int head = below(len + 1);
	unsigned int tail = below(len + 1 - head);
	unsigned int prefix = below(2) ? 8 * len : below(8 * len);
	bool one_prefix = below(2);
	bool zero_tail = below(2);

	block->count = below(30) == 0 ? RFC5444_MAX_ADDRS : 1 + below(5);
	for (unsigned int i = 0; i < block->count; i++) {
		uint8_t *addr = block->addrs[i];

		memcpy(addr, noise, len);
		memcpy(addr + head, noise + below(256), len - head - tail);
		memset(addr + len - tail, 0, zero_tail ? tail : 0);
		block->prefixes[i] = one_prefix ? prefix : below(8 * len + 1);
	}
	make_tlvs(&block->tlvs, block->count);
}

static void
make_message(struct message *message)
{
	uint8_t flags = below(16) << 4;

	message->header = (struct rfc5444_header){
		.type = below(256),
		.flags = flags,
		.originator = flags & RFC5444_MESSAGE_ORIGINATOR ? noise : NULL,
		.hop_limit = flags & RFC5444_MESSAGE_HOP_LIMIT ? noise[0] : 0,
		.hop_count = flags & RFC5444_MESSAGE_HOP_COUNT ? noise[1] : 0,
		.seq = flags & RFC5444_MESSAGE_SEQ ? noise[2] << 8 | noise[3] : 0,
	};
	message->header.addr_len = 1 + below(RFC5444_MAX_ADDR_LEN);
	make_tlvs(&message->tlvs, 0);
	message->count = below(MOST + 1);
	for (unsigned int i = 0; i < message->count; i++)
		make_block(&message->blocks[i], message->header.addr_len);
}

static const struct packet *
make_packet(void)
{
	static struct packet packet;

	for (size_t i = 0; i < sizeof(noise); i++)
		noise[i] = below(256);
	packet.flags = below(4) << 2;
	packet.seq = packet.flags & RFC5444_PACKET_SEQ ? below(65536) : 0;
	packet.tlvs.count = 0;
	if (packet.flags & RFC5444_PACKET_TLVS)
		make_tlvs(&packet.tlvs, 0);
	packet.count = below(MOST + 1);
	for (unsigned int i = 0; i < packet.count; i++)
		make_message(&packet.messages[i]);
	return &packet;
}

static void
write_tlvs(struct rfc5444_writer *writer, const struct tlvs *tlvs)
{
	for (unsigned int i = 0; i < tlvs->count; i++)
		rfc5444_write_tlv(writer, &tlvs->items[i]);
}

static struct rfc5444_writer
write_packet(const struct packet *packet, uint8_t *bytes, size_t size)
{
	struct rfc5444_writer writer = {.bytes = bytes, .size = size};

	rfc5444_write_packet(&writer, packet->flags, packet->seq);
	write_tlvs(&writer, &packet->tlvs);
	for (unsigned int i = 0; i < packet->count; i++) {
		const struct message *message = &packet->messages[i];

		rfc5444_begin_message(&writer, &message->header);
		write_tlvs(&writer, &message->tlvs);
		for (unsigned int j = 0; j < message->count; j++) {
			const struct block *block = &message->blocks[j];

			rfc5444_write_block(&writer, (const uint8_t *)block->addrs,
					    RFC5444_MAX_ADDR_LEN, block->count, block->prefixes);
			write_tlvs(&writer, &block->tlvs);
		}
		rfc5444_end_message(&writer);
	}
	return writer;
}

static void
check_tlvs(struct rfc5444_tlvs read, const struct tlvs *written)
{
	struct rfc5444_tlv tlv;

	for (unsigned int i = 0; i < written->count; i++) {
		const struct rfc5444_tlv *expected = &written->items[i];

		assert_true(rfc5444_next_tlv(&read, &tlv));
		assert_true(tlv.type == expected->type && tlv.extension == expected->extension);
		assert_true(tlv.first == expected->first && tlv.count == expected->count);
		assert_true(tlv.multivalue == expected->multivalue && tlv.len == expected->len);
		assert_int_equal(tlv.value == NULL, expected->value == NULL);
		if (tlv.len > 0)
			assert_memory_equal(tlv.value, expected->value, tlv.len);
	}
	assert_false(rfc5444_next_tlv(&read, &tlv));
}

static void
check_block(const struct rfc5444_block *read, const struct block *written)
{
	uint8_t addr[RFC5444_MAX_ADDR_LEN];

	assert_int_equal(read->count, written->count);
	for (unsigned int i = 0; i < read->count; i++) {
		rfc5444_block_addr(read, i, addr);
		assert_memory_equal(addr, written->addrs[i], read->addr_len);
		assert_int_equal(rfc5444_block_prefix(read, i), written->prefixes[i]);
	}
	check_tlvs(read->tlvs, &written->tlvs);
}

static void
check_message(struct rfc5444_message *read, const struct message *written)
{
	const struct rfc5444_header *a = &read->header;
	const struct rfc5444_header *b = &written->header;
	struct rfc5444_block block;

	assert_true(a->type == b->type && a->flags == b->flags && a->addr_len == b->addr_len);
	assert_true(a->hop_limit == b->hop_limit && a->hop_count == b->hop_count &&
		    a->seq == b->seq);
	if (b->originator != NULL)
		assert_memory_equal(a->originator, b->originator, b->addr_len);
	check_tlvs(read->tlvs, &written->tlvs);
	for (unsigned int i = 0; i < written->count; i++) {
		assert_true(rfc5444_next_block(read, &block));
		check_block(&block, &written->blocks[i]);
	}
	assert_false(rfc5444_next_block(read, &block));
}

/* How many messages can be read, each of them intact; -1 if not even the header can. */
static int
check_packet(const uint8_t *bytes, size_t len, const struct packet *written)
{
	uint8_t *copy = exact_copy(bytes, len);
	struct rfc5444_message message;
	struct rfc5444_packet packet;
	int count = -1;

	if (rfc5444_read_packet(&packet, copy, len) == 0) {
		assert_true(packet.flags == written->flags && packet.seq == written->seq);
		check_tlvs(packet.tlvs, &written->tlvs);
		for (count = 0; rfc5444_read_message(&packet.messages, &message) == 0; count++)
			check_message(&message, &written->messages[count]);
		assert_int_equal(packet.messages.len, 0);
	}
	free(copy);
	return count;
}

static void
what_is_written_is_read(void **state)
{
	static uint8_t bytes[ROOM];

	(void)state;
	for (unsigned int round = 0; round < 3000; round++) {
		const struct packet *packet = make_packet();
		struct rfc5444_writer writer = write_packet(packet, bytes, sizeof(bytes));

		assert_int_equal(writer.error, 0);
		assert_int_equal(check_packet(bytes, writer.len, packet), packet->count);
	}
}

static void
a_cut_at_any_byte_is_noticed_by_both(void **state)
{
	static uint8_t bytes[ROOM];

	(void)state;
	for (unsigned int round = 0; round < 40; round++) {
		const struct packet *packet = make_packet();
		size_t len = write_packet(packet, bytes, sizeof(bytes)).len;

		while (len-- > 0) {
			uint8_t *room = exact_copy(bytes, len);
			struct rfc5444_writer writer = write_packet(packet, room, len);
			int survivors = check_packet(bytes, len, packet);

			assert_true(survivors < (int)packet->count);
			assert_int_equal(writer.error, -ENOBUFS);
			if (survivors >= 0)
				assert_int_equal(check_packet(room, writer.len, packet), survivors);
			free(room);
		}
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_is_written_is_read),
		cmocka_unit_test(a_cut_at_any_byte_is_noticed_by_both),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
