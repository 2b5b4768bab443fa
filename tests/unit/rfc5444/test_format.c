/* SPDX-License-Identifier: BSD-3-Clause */

/* The reader and the writer against fixed bytes. */

#include <errno.h>

#include "lib/common.h"
#include "lib/rfc5444/reader.h"
#include "lib/rfc5444/timecode.h"
#include "lib/rfc5444/writer.h"
#include "tests/unit/rfc5444/hex.h"

#define HEADER_LEN 6 /* of a bare message, with its empty TLV block */

static const struct rfc5444_header bare_header = {.addr_len = 4};

/* Reads a message with 4-byte addresses and this body. It lasts until the next call. */
static int
read_body(const char *hex, struct rfc5444_message *message)
{
	static struct bytes bytes;

	bytes = from_hex("0003 0000");
	append_hex(&bytes, hex);
	bytes.at[3] = (uint8_t)bytes.len;
	return rfc5444_read_message(&(struct rfc5444_span){bytes.at, bytes.len}, message);
}

static void
blocks_take_their_shortest_form(void **state)
{
	static const struct {
		const char *addrs;
		const char *prefixes;
		const char *block;
	} cases[] = {
		{"0a0b0c0d 0a0b0e0f 0a0b1011", NULL, "03 80 020a0b 0c0d 0e0f 1011"},
		{"0a0b0c10 0d0e0f10 01020310", NULL, "03 40 0110 0a0b0c 0d0e0f 010203"},
		{"0a0b0d0e 0a0c0d0e 0a0f0d0e", NULL, "03 c0 010a 020d0e 0b 0c 0f"},
		{"0a0b0000 0a0c0000 0a0d0000", NULL, "03 a0 010a 02 0b 0c 0d"},
		{"0a0b0000 0c0d0000", "2020", "02 20 02 0a0b 0c0d"},
		{"0a0b0000 0c0d0000", "1010", "02 30 02 0a0b 0c0d 10"},
		{"0a0b0000 0c0d0000", "1018", "02 28 02 0a0b 0c0d 1018"},
		/* No gain, and no address without a byte of its own. */
		{"0a0b0c00", NULL, "01 00 0a0b0c00"},
		{"00000000", NULL, "01 20 03 00"},
		{"0a0b0c0d 0a0b0c0d", NULL, "02 80 030a0b0c 0d 0d"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct bytes addrs = from_hex(cases[i].addrs);
		const struct bytes prefixes = from_hex(cases[i].prefixes ? cases[i].prefixes : "");
		uint8_t bytes[64];
		struct rfc5444_writer writer = {.bytes = bytes, .size = sizeof(bytes)};

		rfc5444_begin_message(&writer, &bare_header);
		rfc5444_write_block(&writer, addrs.at, 4, addrs.len / 4,
				    prefixes.len > 0 ? prefixes.at : NULL);
		assert_int_equal(rfc5444_end_message(&writer), 0);
		assert_hex(bytes + HEADER_LEN, writer.len - HEADER_LEN - 2, cases[i].block);
	}
}

static void
a_multivalue_tlv_needs_no_range(void **state)
{
	struct rfc5444_message message;
	struct rfc5444_block block;
	struct rfc5444_span value;
	struct rfc5444_tlv tlv;

	(void)state;
	assert_int_equal(
		read_body("0000 0380 030a0000 010203 0009 e01406 aaaa bbbb cccc", &message), 0);
	assert_true(rfc5444_next_block(&message, &block));
	assert_true(rfc5444_next_tlv(&block.tlvs, &tlv));
	value = rfc5444_tlv_value(&tlv, 2);
	assert_hex(value.at, value.len, "cccc");
}

static void
broken_syntax_is_refused(void **state)
{
	static const char *const bodies[] = {
		"",
		"0003 0100",	  /* a TLV block longer than the message */
		"0003 011001 aa", /* a value longer than its block */
		"0002 0180",	  /* no extension */
		"0002 0108",	  /* a long length without a value */
		"0003 014000",	  /* an index on a message TLV */
		"0004 01200000",
		"0004 011401aa",  /* multivalue on one */
		"0000 0000 0000", /* no addresses */
		"0000 0100 0a000001",
		"0000 0160 01 01 0a0000 0000",	  /* both tails */
		"0000 01c0 030a0000 020001 0000", /* head and tail overlap */
		"0000 0120 05 0000",
		"0000 0118 0a000001 20 0000", /* both kinds of prefix */
		"0000 0110 0a000001 21 0000",
		"0000 0228 03 0a0b 0821 0000",
		"0000 0220 03 0a0b 0003 014002", /* indices outside the block */
		"0000 0220 03 0a0b 0004 01200002",
		"0000 0220 03 0a0b 0004 01200100",
		"0000 0220 03 0a0b 0004 01600001",     /* both kinds of index */
		"0000 0220 03 0a0b 0004 01240001",     /* multivalue without a value */
		"0000 0220 03 0a0b 0006 0134000101aa", /* or with one that cannot be shared out */
	};
	struct rfc5444_message message;

	(void)state;
	assert_int_equal(read_body("0000 0220 03 0a0b 0004 01200001", &message), 0);
	for (size_t i = 0; i < ARRAY_SIZE(bodies); i++) {
		if (read_body(bodies[i], &message) != -EBADMSG)
			fail_msg("accepted: %s", bodies[i]);
	}
}

static void
the_writer_refuses_what_the_format_cannot_say(void **state)
{
	static const uint8_t zeros[RFC5444_MAX_ADDRS + 1];
	static const struct {
		uint8_t addr_len;
		unsigned int count;
		uint8_t prefixes[2];
		struct rfc5444_tlv tlv;
	} cases[] = {
		{.addr_len = 0, .count = 1},
		{.addr_len = 17, .count = 1},
		{.addr_len = 1, .count = 0},
		{.addr_len = 1, .count = RFC5444_MAX_ADDRS + 1},
		{.addr_len = 1, .count = 2, .prefixes = {8, 9}},
		{.addr_len = 1, .count = 2, .tlv = {.first = 1, .count = 2}},
		{.addr_len = 1, .count = 2, .tlv = {.multivalue = true, .len = 3, .value = zeros}},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		uint8_t bytes[512];
		struct rfc5444_writer writer = {.bytes = bytes, .size = sizeof(bytes)};

		rfc5444_begin_message(&writer,
				      &(struct rfc5444_header){.addr_len = cases[i].addr_len});
		rfc5444_write_block(&writer, zeros, 1, cases[i].count, cases[i].prefixes);
		rfc5444_write_tlv(&writer, &cases[i].tlv);
		assert_int_equal(rfc5444_end_message(&writer), -EINVAL);
		assert_int_equal(writer.len, 0);
	}
}

static void
a_message_ends_at_65535_bytes(void **state)
{
	static const uint8_t value[UINT16_MAX];
	static uint8_t bytes[2 * UINT16_MAX];

	(void)state;
	for (unsigned int extra = 0; extra <= 1; extra++) {
		const struct rfc5444_tlv tlv = {.len = UINT16_MAX - 10 + extra, .value = value};
		struct rfc5444_writer writer = {.bytes = bytes, .size = sizeof(bytes)};

		rfc5444_begin_message(&writer, &bare_header);
		rfc5444_write_tlv(&writer, &tlv);
		assert_int_equal(rfc5444_end_message(&writer), extra ? -ENOBUFS : 0);
	}
}

static void
times_round_up_to_a_code(void **state)
{
	(void)state;
	assert_int_equal(rfc5497_decode(80), 1000000);
	assert_int_equal(rfc5497_decode(255), UINT64_C(15000000) << 18);
	assert_int_equal(rfc5497_encode(0), 0);
	assert_int_equal(rfc5497_encode(UINT64_MAX), 255);
	for (unsigned int code = 0; code < 255; code++) {
		assert_int_equal(rfc5497_encode(rfc5497_decode(code)), code);
		assert_int_equal(rfc5497_encode(rfc5497_decode(code) + 1), code + 1);
	}
}

static void
a_time_is_selected_by_distance(void **state)
{
	const uint8_t steps[] = {10, 2, 20, 4, 30};
	const int expected[] = {10, 10, 10, 20, 20, 30};

	(void)state;
	for (unsigned int hops = 0; hops < ARRAY_SIZE(expected); hops++)
		assert_int_equal(rfc5497_select(steps, sizeof(steps), hops), expected[hops]);
	assert_int_equal(rfc5497_select(steps, 4, 1), -EBADMSG);
	assert_int_equal(rfc5497_select((uint8_t[]){10, 2, 20, 2, 30}, 5, 1), -EBADMSG);
	assert_int_equal(rfc5497_select((uint8_t[]){10, 255, 20}, 3, 1), -EBADMSG);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blocks_take_their_shortest_form),
		cmocka_unit_test(a_multivalue_tlv_needs_no_range),
		cmocka_unit_test(broken_syntax_is_refused),
		cmocka_unit_test(the_writer_refuses_what_the_format_cannot_say),
		cmocka_unit_test(a_message_ends_at_65535_bytes),
		cmocka_unit_test(times_round_up_to_a_code),
		cmocka_unit_test(a_time_is_selected_by_distance),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
