/* SPDX-License-Identifier: BSD-3-Clause */

/* Each fault is counted under its reason, and costs nothing else. */

#include "tests/unit/wire/fixture.h"

#define V6_SOURCE "20010db8000000000000000000000001"
#define V6_GROUP "0100 ff050000000000000000000000010003 0002 8000"
#define MAPPED "00000000000000000000ffff"
#define SUMMIT "0004 80100103"
#define LOOP GROUP SOURCE LIST

static const struct {
	enum wire_counter reason;
	const char *hex;
} faults[] = {
	{WIRE_MALFORMED, "e093 0000"},
	{WIRE_MALFORMED, QUERY_HEADER "0001 01" GROUP},
	{WIRE_MALFORMED, QUERY "00"},
	{WIRE_UNKNOWN_TYPE, "0003 0000" NO_TLVS},
	{WIRE_WRONG_FAMILY, "e095 0000 020000000001 1234" NO_TLVS "0100 01005e010203 0002 8000"},
	{WIRE_WRONG_FAMILY, "e09f 0000" MAPPED "c0000201 1234" NO_TLVS V6_GROUP},
	{WIRE_WRONG_FAMILY, "e09f 0000" V6_SOURCE "1234 0000 0100" MAPPED "ef010203 0002 8000"},

	{WIRE_MISSING, "e013 0000 1234" NO_TLVS GROUP},
	{WIRE_MISSING, "e083 0000 c0000201" NO_TLVS GROUP},
	{WIRE_MISSING, QUERY_HEADER NO_TLVS},
	{WIRE_MISSING, QUERY_HEADER NO_TLVS "0100 ef010203 0000"},
	{WIRE_MISSING, REPLY_HEADER NO_TLVS GROUP},
	{WIRE_MISSING, REPLY_HEADER NO_TLVS NEXT_HOP},
	{WIRE_MISSING, "e243 0000 08 0006 8000 81100101" LOOP},
	{WIRE_MISSING, DISCOVERY_HEADER SUMMIT LOOP},
	{WIRE_MISSING, DISCOVERY_HEADER "0004 81100101" LOOP},
	{WIRE_MISSING, "e303 0000" SUMMIT LOOP},
	{WIRE_MISSING, MARKING_HEADER NO_TLVS LOOP},
	{WIRE_MISSING, MARKING_HEADER SUMMIT GROUP LIST},
	{WIRE_MISSING, MARKING_HEADER SUMMIT GROUP SOURCE},

	{WIRE_REPEATED, QUERY GROUP},
	{WIRE_REPEATED, QUERY_HEADER NO_TLVS "0280 03ef0102 0304 0002 8000"},
	{WIRE_REPEATED, QUERY_HEADER "0008 01100169 01100150" GROUP},
	{WIRE_REPEATED, REPLY NEXT_HOP},
	{WIRE_REPEATED, REPLY_HEADER "0004 8000 8000" GROUP NEXT_HOP},
	{WIRE_REPEATED, MARKING SOURCE},

	{WIRE_BAD_TLV, QUERY_HEADER "0002 0100" GROUP},
	{WIRE_BAD_TLV, QUERY_HEADER "0005 0110025050" GROUP},

	{WIRE_BAD_GROUP, QUERY_HEADER NO_TLVS "0100 0a010203 0002 8000"},
	{WIRE_BAD_GROUP, QUERY_HEADER NO_TLVS "0100 e00000fb 0002 8000"},
	{WIRE_BAD_GROUP, "e09f 0000" V6_SOURCE "1234" NO_TLVS "0120 0e ff02 0002 8000"},
	{WIRE_BAD_SOURCE, "e093 0000 ef000001 1234" NO_TLVS GROUP},
	{WIRE_BAD_SOURCE, "e093 0000 00000000 1234" NO_TLVS GROUP},
	{WIRE_BAD_SOURCE, MARKING_HEADER SUMMIT GROUP "0100 7f000001 0003 808001" LIST},

	{WIRE_BAD_ADDRESS, QUERY_HEADER NO_TLVS "0110 ef010203 18 0002 8000"},
	{WIRE_BAD_ADDRESS, REPLY_HEADER NO_TLVS GROUP "0100 e0000001 0003 808001"},
	{WIRE_BAD_ADDRESS,
	 "e19f 0000" V6_SOURCE "1234" NO_TLVS V6_GROUP "0100" MAPPED "c0000202 0003 808001"},
	{WIRE_BAD_ADDRESS, MARKING "0100 ffffffff 0003 808002"},
	{WIRE_BAD_ADDRESS, "e2f3 0000 e0000001 08 03 0007 000b 8000 81100101 8210021234" LOOP},

	{WIRE_BAD_LOOP, MARKING_HEADER "0004 80100105" LOOP},
	{WIRE_BAD_LOOP, MARKING "3d80 04c0000209 0003 808002"},
};

static uint64_t
total_counted(const struct fixture *f)
{
	uint64_t total = 0;

	for (unsigned int i = 0; i < WIRE_COUNTER_COUNT; i++)
		total += i == WIRE_RX_PACKETS ? 0 : counter(f, i);
	return total;
}

static void
a_bad_message_costs_only_itself(void **state)
{
	struct fixture *f = *state;

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		struct bytes packet = message_of(faults[i].hex);
		enum ip_family family = packet.at[2] == 0x9f ? IP_V6 : IP_V4;
		uint64_t before = counter(f, faults[i].reason);

		append_hex(&packet,
			   family == IP_V4 ? QUERY : "e09f002e" V6_SOURCE "1234" NO_TLVS V6_GROUP);
		if (receive(f, family, &packet) != 1 || counter(f, faults[i].reason) != before + 1)
			fail_msg("not %s: %s", wire_counter_info[faults[i].reason].name,
				 faults[i].hex);
	}
	assert_int_equal(total_counted(f), 2 * ARRAY_SIZE(faults));
}

static void
a_bad_header_costs_the_packet(void **state)
{
	const struct bytes version = from_hex("10" QUERY);
	const struct bytes tlvs = from_hex("04 0001 01" QUERY);
	const struct bytes size = from_hex("00" QUERY "e0930003" QUERY);
	struct fixture *f = *state;

	assert_int_equal(receive(f, IP_V4, &version), 0);
	assert_int_equal(counter(f, WIRE_BAD_VERSION), 1);
	assert_int_equal(receive(f, IP_V4, &tlvs), 0);
	assert_int_equal(counter(f, WIRE_BAD_PACKET), 1);
	assert_int_equal(receive(f, IP_V4, &size), 1);
	assert_int_equal(counter(f, WIRE_BAD_SIZE), 1);
}

static void
the_datagram_must_be_link_local_and_of_the_same_family(void **state)
{
	const struct bytes v4 = message_of(QUERY);
	const struct bytes v6 = message_of("e09f 0000" V6_SOURCE "1234" NO_TLVS V6_GROUP);
	struct fixture *f = *state;

	assert_int_equal(receive_between(f, "10.0.1.9", "10.0.1.1", &v4), 0);
	assert_int_equal(receive_between(f, "fe80::9", "ff05::6d", &v6), 0);
	assert_int_equal(counter(f, WIRE_BAD_DESTINATION), 2);
	assert_int_equal(receive_between(f, "0.0.0.0", "224.0.0.109", &v4), 0);
	assert_int_equal(receive_between(f, "224.0.0.1", "224.0.0.109", &v4), 0);
	assert_int_equal(receive_between(f, "2001:db8::9", "ff02::6d", &v6), 0);
	assert_int_equal(counter(f, WIRE_BAD_SENDER), 3);
	assert_int_equal(receive(f, IP_V6, &v4) + receive(f, IP_V4, &v6), 0);
	assert_int_equal(counter(f, WIRE_WRONG_FAMILY), 2);
	assert_int_equal(receive_between(f, "169.254.0.9", "224.0.0.109", &v4), 1);
	assert_int_equal(counter(f, WIRE_RX_PACKETS), 8);
}

static void
no_part_of_a_message_is_a_message(void **state)
{
	const char *examples[] = {QUERY, REPLY, REPLY_ACK, DISCOVERY, MARKING};
	struct fixture *f = *state;
	uint64_t cuts = 0;

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct bytes cut = message_of(examples[i]);
		struct bytes resized = cut;

		while (--cut.len > 1) {
			resized.len = cut.len;
			resized.at[4] = (uint8_t)(cut.len - 1);
			assert_int_equal(receive(f, IP_V4, &cut), 0);
			assert_int_equal(receive(f, IP_V4, &resized), 0);
			cuts += 2;
		}
	}
	assert_int_equal(total_counted(f), cuts);
}

/* Whatever is accepted can be sent on, and then means the same. */
static void
any_changed_byte_is_refused_or_understood(void **state)
{
	const char *examples[] = {
		"e0f3 0000 c0000201 1e 02 1234 0009 011003500258 c81000"
		"0200 ef010203 0a000001 000a 804000 c834000102aabb",
		REPLY_ACK,
		MARKING,
	};
	struct fixture *f = *state;

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		const struct bytes whole = message_of(examples[i]);

		for (size_t change = 0; change < whole.len * 256; change++) {
			struct bytes packet = whole;
			struct odmrp_message first;

			packet.at[change / 256] = (uint8_t)change;
			if (receive(f, IP_V4, &packet) == 0)
				continue;
			first = f->last;
			assert_int_equal(receive(f, IP_V4, encode(f, &first)), 1);
			assert_same_message(&f->last, &first);
		}
	}
	assert_true(counter(f, WIRE_TX_MESSAGES) > 1000 && counter(f, WIRE_MALFORMED) > 1000);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(a_bad_message_costs_only_itself),
		WIRE_TEST(a_bad_header_costs_the_packet),
		WIRE_TEST(the_datagram_must_be_link_local_and_of_the_same_family),
		WIRE_TEST(no_part_of_a_message_is_a_message),
		WIRE_TEST(any_changed_byte_is_refused_or_understood),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
