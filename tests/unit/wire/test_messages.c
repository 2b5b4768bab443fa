/* SPDX-License-Identifier: BSD-3-Clause */

/* What valid messages look like, in both directions. */

#include "lib/packet/bytes.h"
#include "tests/unit/wire/fixture.h"

static void
assert_reads_as(struct fixture *f, const char *hex, const struct odmrp_message *message)
{
	if (receive_message(f, hex) != 1)
		fail_msg("refused: %s", hex);
	assert_same_message(&f->last, message);
}

static void
assert_both_ways(struct fixture *f, const char *hex, const struct odmrp_message *message)
{
	assert_packet(encode(f, message), hex);
	assert_reads_as(f, hex, message);
}

static void
assert_relayed_as(struct fixture *f, const char *received, const char *relayed)
{
	assert_int_equal(receive_message(f, received), 1);
	assert_packet(encode(f, &f->last), relayed);
	assert_int_equal(receive_message(f, relayed), 1);
	assert_packet(encode(f, &f->last), relayed);
}

static void
the_drafts_examples_match_byte_for_byte(void **state)
{
	const char *examples[] = {QUERY, REPLY, DISCOVERY, MARKING};
	struct odmrp_message message;

	for (unsigned int kind = 0; kind < ODMRP_KINDS; kind++) {
		const struct bytes *packet;

		message = example(kind, IP_V4);
		assert_reads_as(*state, examples[kind], &message);
		packet = encode(*state, &message);
		assert_hex(packet->at + 1, packet->len - 1, examples[kind]);
	}
	message = example(ODMRP_JOIN_REPLY, IP_V4);
	message.reply.ack_required = true;
	assert_both_ways(*state, REPLY_ACK, &message);
}

static void
a_query_carries_hops_and_validity(void **state)
{
	struct odmrp_message query = example(ODMRP_JOIN_QUERY, IP_V4);

	query.query.has_hop_count = true;
	query.query.hop_count = 2;
	assert_both_ways(*state, "e0b3 0000 c0000201 02 1234" NO_TLVS GROUP, &query);
	query.query.has_hop_limit = true;
	query.query.hop_limit = 30;
	query.query.validity = 9 * USEC_PER_SEC;
	assert_both_ways(*state, "e0f3 0000 c0000201 1e 02 1234 0004 01100169" GROUP, &query);
}

static void
a_leaf_says_so(void **state)
{
	struct odmrp_message reply = example(ODMRP_JOIN_REPLY, IP_V4);

	reply.reply.leaf = true;
	assert_both_ways(*state, REPLY_HEADER "0002 8100" GROUP NEXT_HOP, &reply);
}

static void
a_repair_carries_its_reach_and_distance(void **state)
{
	struct odmrp_message reply = example(ODMRP_JOIN_REPLY, IP_V4);

	reply.reply.repair_hop_limit = 2;
	reply.reply.repair_distance = 5;
	assert_both_ways(*state, REPLY_HEADER "0005 8210020205" GROUP NEXT_HOP, &reply);
}

static void
a_marking_may_carry_a_distance(void **state)
{
	struct odmrp_message marking = example(ODMRP_LOOP_MARKING, IP_V4);

	marking.loop.min_hops = 4;
	assert_both_ways(*state, MARKING_HEADER "0008 80100103 81100104" GROUP SOURCE LIST,
			 &marking);
}

static void
values_of_another_length_are_cut_or_padded(void **state)
{
	const struct odmrp_message marking = example(ODMRP_LOOP_MARKING, IP_V4);

	assert_reads_as(*state, MARKING_HEADER "0007 80100203ff 8100" GROUP SOURCE LIST, &marking);
}

static void
a_discovery_names_its_originator_number_and_round(void **state)
{
	const struct odmrp_message bare = example(ODMRP_LOOP_DISCOVERY, IP_V4);
	struct odmrp_message named = bare;
	struct fixture *f = *state;

	named.seq = 0x1234;
	named.loop.has_number = true;
	named.loop.originator = addr_of("192.0.2.11");
	named.loop.number = 7;
	named.loop.summit = 0;
	assert_both_ways(
		f, "e2f3 0000 c000020b 08 03 0007 000b 8000 81100101 8210021234" GROUP SOURCE LIST,
		&named);

	assert_reads_as(f, "e2f3 0000 c000020b 08 03 0007 0008 80100103 81100101" GROUP SOURCE LIST,
			&bare);
	assert_int_equal(receive_message(f, DISCOVERY_HEADER
					 "000b 8000 81100101 8210021234" GROUP SOURCE LIST),
			 1);
	assert_false(f->last.loop.has_number);
}

static void
every_message_survives_in_both_families(void **state)
{
	struct fixture *f = *state;

	for (unsigned int family = 0; family < IP_FAMILIES; family++) {
		for (unsigned int kind = 0; kind < ODMRP_KINDS; kind++) {
			const struct odmrp_message message = example(kind, family);

			assert_int_equal(receive(f, family, encode(f, &message)), 1);
			assert_same_message(&f->last, &message);
		}
	}
}

static void
the_longest_list_keeps_order_and_repeats(void **state)
{
	struct odmrp_message marking = example(ODMRP_LOOP_MARKING, IP_V6);
	struct ip_addr list[ODMRP_MAX_LOOP];
	struct fixture *f = *state;

	for (unsigned int i = 0; i < ODMRP_MAX_LOOP; i++)
		list[i] = marking.loop.list[i * i % 7 % 4];
	marking.loop.list = list;
	marking.loop.count = ODMRP_MAX_LOOP;
	assert_int_equal(receive(f, IP_V6, encode(f, &marking)), 1);
	assert_same_message(&f->last, &marking);
}

static void
every_encoding_of_a_reply_reads_alike(void **state)
{
	static const char *const encodings[] = {
		REPLY_HEADER NO_TLVS NEXT_HOP GROUP,
		/* One block, with indices and with ranges. */
		REPLY_HEADER NO_TLVS "0200 ef010203 c0000202 0007 804000 80c00101",
		REPLY_HEADER NO_TLVS "0200 c0000202 ef010203 0009 80200101 80a0010000",
		/* Heads and tails: empty, partial, and the whole address. */
		REPLY_HEADER NO_TLVS "01c0 00 00 ef010203 0002 8000" NEXT_HOP,
		REPLY_HEADER NO_TLVS "01c0 01ef 0103 0102 0002 8000" NEXT_HOP,
		REPLY_HEADER NO_TLVS "0180 04ef010203 0002 8000 0140 04c0000202 0003 808001",
		/* Whole prefixes, an empty value, and reserved bits. */
		REPLY_HEADER NO_TLVS "0110 ef010203 20 0002 8000 0108 c0000202 20 0003 808001",
		REPLY_HEADER NO_TLVS "0107 ef010203 0004 801b0000" NEXT_HOP,
		/* Fields, TLVs and addresses that a reply does not need. */
		"e1f3 0000 c0000201 01 00 1234" NO_TLVS GROUP NEXT_HOP,
		REPLY_HEADER "0007 808001 c81001aa" GROUP "0100 0a000001 0003 808002" NEXT_HOP,
	};
	struct odmrp_message reply = example(ODMRP_JOIN_REPLY, IP_V4);

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++)
		assert_reads_as(*state, encodings[i], &reply);
	reply.reply.ack_required = true;
	assert_reads_as(*state, REPLY_HEADER "0005 8098000000" GROUP NEXT_HOP, &reply);
}

static void
a_list_follows_its_addresses_across_blocks(void **state)
{
	const struct odmrp_message marking = example(ODMRP_LOOP_MARKING, IP_V4);

	assert_reads_as(*state,
			MARKING_HEADER "0005 8018000103"
				       "0380 03c00002 0b010c 000c 80c00202 80c00101 80c00200" GROUP
				       "0280 03c00002 0d0e 0003 808002",
			&marking);
}

static void
packet_numbers_and_tlvs_are_skipped(void **state)
{
	const struct bytes packet = from_hex("0c 0001 0004 c81001aa" QUERY REPLY);

	assert_int_equal(receive(*state, IP_V4, &packet), 2);
}

static void
message_types_are_configurable(void **state)
{
	const struct odmrp_message query = example(ODMRP_JOIN_QUERY, IP_V4);
	struct fixture *f = *state;
	struct wire_config config;

	wire_config_defaults(&config);
	config.types[ODMRP_JOIN_QUERY] = 240;
	wire_configure(f->wire, &config);
	assert_both_ways(f, "f093 0000 c0000201 1234" NO_TLVS GROUP, &query);
	assert_int_equal(receive_message(f, QUERY), 0);
}

static void
a_relay_keeps_unknown_tlvs_and_addresses(void **state)
{
	static const char *const unchanged[] = {
		QUERY_HEADER "000f 01100169 c81002aabb 018007 c91000" GROUP,
		QUERY_HEADER NO_TLVS GROUP "0100 0a000001 0000",
		QUERY_HEADER NO_TLVS GROUP "0230 02 0a01 0a02 10 000b c834000102aabb 80c00901",
	};

	for (size_t i = 0; i < ARRAY_SIZE(unchanged); i++)
		assert_relayed_as(*state, unchanged[i], unchanged[i]);
	/* An unknown TLV on the group itself. */
	assert_relayed_as(*state, QUERY_HEADER NO_TLVS "0100 ef010203 0007 808000 c81001aa",
			  QUERY_HEADER NO_TLVS GROUP "0100 ef010203 0004 c81001aa");
}

static void
a_relay_ignores_the_address_of_later_revisions(void **state)
{
	assert_relayed_as(*state, QUERY_HEADER NO_TLVS GROUP NEXT_HOP, QUERY);
}

static void
a_query_tells_of_its_sender(void **state)
{
	const char *query = QUERY_HEADER "002d 801004c0000202 811010 ebd00800 5a20b548 04e2 2328 "
					 "000000fa 82100400001388 83100904c000020b00000000" GROUP;
	struct fixture *f = *state;
	const struct query_hop *hop = &f->last.query.hop;

	assert_relayed_as(f, query, query);
	assert_string_equal(ip_addr_text(&hop->sender).s, "192.0.2.2");
	assert_true(hop->motion.latitude == -33.8688 && hop->motion.longitude == 151.2093);
	assert_true(hop->motion.speed_mps == 12.5 && hop->motion.course_deg == 90);
	assert_int_equal(hop->range_m, 250);
	assert_int_equal(hop->lifetime.left, 5 * USEC_PER_SEC);
	assert_int_equal(hop->cluster.role, CLUSTER_DISTRIBUTED_GATEWAY);
	assert_string_equal(ip_addr_text(&hop->cluster.heads[0]).s, "192.0.2.11");

	/* A latitude beyond the pole, and a role that does not exist. */
	assert_relayed_as(
		f, QUERY_HEADER "0017 811010 7fffffff 00000000 0000 0000 000000fa 83100109" GROUP,
		QUERY);
}

static void
validity_may_depend_on_distance(void **state)
{
	/* 1 s up to 2 hops away, and 2 s beyond. */
	const char *near = "e0b3 0000 c0000201 01 1234 0006 011003 500258" GROUP;
	const char *far = "e0b3 0000 c0000201 02 1234 0006 011003 500258" GROUP;
	struct fixture *f = *state;

	assert_relayed_as(f, near, near);
	assert_int_equal(f->last.query.validity, USEC_PER_SEC);
	assert_relayed_as(f, far, far);
	assert_int_equal(f->last.query.validity, 2 * USEC_PER_SEC);
}

static void
receive_query_with_value(struct fixture *f, uint16_t len)
{
	struct bytes packet = from_hex("00" QUERY_HEADER "0000 c818 0000");

	put_be16(packet.at + packet.len - 6, len + 4);
	put_be16(packet.at + packet.len - 2, len);
	packet.len += len;
	append_hex(&packet, GROUP);
	put_be16(packet.at + 3, (uint16_t)(packet.len - 1));
	assert_int_equal(receive(f, IP_V4, &packet), 1);
}

static void
a_query_outlives_unknown_tlvs_that_do_not_fit(void **state)
{
	struct fixture *f = *state;

	receive_query_with_value(f, 1444);
	assert_int_equal(encode(f, &f->last)->len, 1472);
	assert_int_equal(counter(f, WIRE_UNKNOWN_LOST), 0);

	f->control.ports[0].mtu = 1499;
	assert_packet(encode(f, &f->last), QUERY);
	assert_int_equal(counter(f, WIRE_UNKNOWN_LOST), 1);

	receive_query_with_value(f, WIRE_MAX_UNKNOWN);
	assert_packet(encode(f, &f->last), QUERY);
	assert_int_equal(counter(f, WIRE_UNKNOWN_LOST), 2);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(the_drafts_examples_match_byte_for_byte),
		WIRE_TEST(a_query_carries_hops_and_validity),
		WIRE_TEST(a_leaf_says_so),
		WIRE_TEST(a_repair_carries_its_reach_and_distance),
		WIRE_TEST(a_marking_may_carry_a_distance),
		WIRE_TEST(values_of_another_length_are_cut_or_padded),
		WIRE_TEST(a_discovery_names_its_originator_number_and_round),
		WIRE_TEST(every_message_survives_in_both_families),
		WIRE_TEST(the_longest_list_keeps_order_and_repeats),
		WIRE_TEST(every_encoding_of_a_reply_reads_alike),
		WIRE_TEST(a_list_follows_its_addresses_across_blocks),
		WIRE_TEST(packet_numbers_and_tlvs_are_skipped),
		WIRE_TEST(message_types_are_configurable),
		WIRE_TEST(a_relay_keeps_unknown_tlvs_and_addresses),
		WIRE_TEST(a_relay_ignores_the_address_of_later_revisions),
		WIRE_TEST(a_query_tells_of_its_sender),
		WIRE_TEST(validity_may_depend_on_distance),
		WIRE_TEST(a_query_outlives_unknown_tlvs_that_do_not_fit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
