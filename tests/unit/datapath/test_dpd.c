/* SPDX-License-Identifier: BSD-3-Clause */

/* Duplicate detection. An argument sets how many distinct packets must all be taken for new. */

#include <stdlib.h>

#include "lib/datapath/short_way/match.h"
#include "lib/packet/bytes.h"
#include "tests/unit/datapath/packets.h"

#define HISTORY_KB 8192 /* more than a whole lap of numbers, so that eviction hides no fault */
#define LAP 65536

static uint64_t distinct_packets = 2000000;
static struct dpd dpd;
static struct dpd_flow flow;

static int
setup(void **state)
{
	(void)state;
	dpd_flow_init(&flow, (uint32_t)next_random());
	return dpd_init(&dpd, HISTORY_KB, next_random());
}

static int
teardown(void **state)
{
	(void)state;
	dpd_free(&dpd);
	return 0;
}

static struct packet
parsed(struct bytes *bytes)
{
	struct packet packet;

	assert_int_equal(packet_parse(&packet, bytes->data, bytes->len, bytes->len),
			 VERDICT_FORWARD);
	return packet;
}

static enum dpd_result
check_packet(const struct packet *packet)
{
	return dpd_check(&dpd, &flow, packet, packet_session_hash(&dpd.seed, packet));
}

static enum dpd_result
check(struct recipe recipe)
{
	struct bytes bytes = make_packet(recipe);
	struct packet packet = parsed(&bytes);

	return check_packet(&packet);
}

/* Always the same IPv4 datagram, but for its number. No ingress gives 0. */
static enum dpd_result
check_number(uint32_t number)
{
	static struct bytes bytes;
	static struct packet packet;

	if (bytes.len == 0) {
		bytes = make_packet((struct recipe){.id = 1});
		packet = parsed(&bytes);
	}
	put_be16(bytes.data + IPV4_ID, (uint16_t)(number % (LAP - 1) + 1));
	return check_packet(&packet);
}

static void
identical_datagrams_pass_lap_after_lap_and_their_copies_do_not(void **state)
{
	(void)state;
	for (uint32_t number = 0; number < 3 * LAP; number++) {
		assert_int_equal(check_number(number), DPD_NEW);
		if (number >= 200)
			assert_int_equal(check_number(number - 100), DPD_COPY);
	}
}

static void
they_also_pass_a_router_that_loses_most(void **state)
{
	uint32_t number = 0;

	(void)state;
	for (; number < 10 * LAP; number += 1 + next_random() % 40)
		assert_int_equal(check_number(number), DPD_NEW);
	for (int outage = 0; outage < 100; outage++, number += next_random() % 45000)
		for (int i = 0; i < 1000; i++)
			assert_int_equal(check_number(number++), DPD_NEW);
}

static void
very_late_copies_cost_no_new_packet(void **state)
{
	(void)state;
	for (uint32_t number = 0; number < 4 * LAP; number++) {
		assert_int_equal(check_number(number), DPD_NEW);
		if (number > LAP && number % 1000 == 0)
			for (uint32_t i = 0; i < (number % 3000 == 0 ? 100 : 1); i++)
				check_number(number - 30000 + i);
	}
}

/* A flow starts at random, so an edge of its window may lie among its first numbers. */
static void
copies_are_found_wherever_a_flow_starts(void **state)
{
	const uint32_t numbers = 3 * DPD_RUN;

	(void)state;
	for (uint32_t edge = 0; edge < 2 * numbers; edge++) {
		dpd_flow_init(&flow, edge / 2 + edge % 2 * (DPD_WINDOW - 1));
		dpd_set_time(&dpd, 4 * SECOND * edge);
		for (uint32_t number = 0; number < numbers; number++) {
			assert_int_equal(check_number(number), DPD_NEW);
			for (uint32_t earlier = 0; earlier <= number; earlier++)
				assert_int_equal(check_number(earlier), DPD_COPY);
		}
	}
}

static void
copies_are_found_among_random_ids(void **state)
{
	struct recipe recent[8] = {0};

	(void)state;
	for (uint32_t serial = 0; serial < 20000; serial++) {
		struct recipe *recipe = &recent[serial % ARRAY_SIZE(recent)];

		if (recipe->len != 0)
			assert_int_equal(check(*recipe), DPD_COPY);
		*recipe =
			(struct recipe){.id = (uint16_t)next_random(), .serial = serial, .len = 40};
		assert_int_equal(check(*recipe), DPD_NEW);
	}
}

static void
without_numbers_the_same_bytes_are_new_a_second_later(void **state)
{
	static const struct recipe recipes[] = {
		{IP_V4, .id = 0}, {IP_V4, .id = 1}, {IP_V6, .len = 1500}};

	(void)state;
	for (uint64_t now = 0; now < 10 * SECOND; now += SECOND) {
		dpd_set_time(&dpd, now);
		for (size_t i = 0; i < ARRAY_SIZE(recipes); i++)
			assert_int_equal(check(recipes[i]), DPD_NEW);
		dpd_set_time(&dpd, now + SECOND * 7 / 10);
		for (size_t i = 0; i < ARRAY_SIZE(recipes); i++)
			assert_int_equal(check(recipes[i]), DPD_COPY);
	}
}

static void
numbered_packets_are_remembered_longer(void **state)
{
	static const struct recipe recipes[] = {
		{IP_V4, .id = 1},
		{IP_V4, .id = 2},
		{IP_V4, .id = 3, .more_fragments = true},
		{IP_V6, .id = 4, .tagged = true},
		{IP_V6, .more_fragments = true},
		{IP_V6, .protocol = IPPROTO_ESP},
	};

	(void)state;
	for (uint64_t seconds = 0; seconds <= 4; seconds++) {
		dpd_set_time(&dpd, seconds * SECOND);
		for (size_t i = 0; i < ARRAY_SIZE(recipes); i++)
			assert_int_equal(check(recipes[i]), seconds % 4 == 0 ? DPD_NEW : DPD_COPY);
	}
}

static void
without_a_number_every_byte_counts(void **state)
{
	(void)state;
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		struct bytes bytes = make_packet((struct recipe){family, .len = 1500});
		struct packet packet = parsed(&bytes);

		for (size_t at = packet.header_len; at < bytes.len; at++) {
			bytes.data[at]++;
			assert_int_equal(check_packet(&packet), DPD_NEW);
		}
	}
}

static void
fragments_with_the_same_payload_differ_by_offset_and_id(void **state)
{
	(void)state;
	for (int pass = 0; pass < 2; pass++)
		for (unsigned int i = 0; i < 400; i++) {
			struct recipe recipe = {i % 2, .id = i / 80, .more_fragments = true,
						.fragment_offset = i / 2 % 40 * 1480};

			assert_int_equal(check(recipe), pass == 0 ? DPD_NEW : DPD_COPY);
		}
}

/* The piece of an IPv4 packet that a narrow link would carry. */
static enum dpd_result
check_piece(struct recipe recipe, uint16_t offset, uint16_t len)
{
	struct bytes bytes = make_packet(recipe);
	uint8_t *payload = bytes.data + IPV4_HEADER_LEN;
	bool more = IPV4_HEADER_LEN + (size_t)offset + len < bytes.len;
	struct packet packet;

	memmove(payload, payload + offset, len);
	put_be16(bytes.data + IPV4_LENGTH, IPV4_HEADER_LEN + len);
	put_be16(bytes.data + IPV4_FRAGMENT, offset / 8 | (more ? IPV4_MORE : 0));
	mend_ipv4_checksum(&bytes);
	packet = parsed(&bytes);
	return check_packet(&packet);
}

static void
a_datagram_and_its_fragments_are_one_packet(void **state)
{
	struct recipe recipe = {.len = 1500, .id = 1};

	(void)state;
	assert_int_equal(check(recipe), DPD_NEW);
	assert_int_equal(check_piece(recipe, 0, 1024), DPD_COPY);
	assert_int_equal(check_piece(recipe, 1024, 456), DPD_COPY);
	recipe.id++;
	assert_int_equal(check_piece(recipe, 0, 1024), DPD_NEW);
	assert_int_equal(check(recipe), DPD_COPY);
	assert_int_equal(check_piece(recipe, 0, 512), DPD_COPY);
	assert_int_equal(check_piece(recipe, 1024, 456), DPD_NEW);
}

static void
a_packet_that_lost_its_tag_is_still_the_same(void **state)
{
	struct recipe bare = {IP_V6, .len = 1280};
	struct recipe tagged = {IP_V6, .len = 1280, .tagged = true};

	(void)state;
	assert_int_equal(check(bare), DPD_NEW);
	assert_int_equal(check(tagged), DPD_COPY);
	for (tagged.id = 1; tagged.id < 100; tagged.id++) {
		assert_int_equal(check(tagged), DPD_NEW);
		assert_int_equal(check(bare), DPD_COPY);
	}
}

/* Sources, groups, IDs and payload counters all rise together, with numbers and without. */
static void
distinct_packets_are_never_taken_for_copies(void **state)
{
	struct bytes bytes[] = {make_packet((struct recipe){IP_V4, .len = 46}),
				make_packet((struct recipe){IP_V6, .len = 64, .tagged = true})};
	struct packet packets[] = {parsed(&bytes[IP_V4]), parsed(&bytes[IP_V6])};
	uint64_t dropped = 0;

	(void)state;
	for (uint64_t i = 0; i < distinct_packets; i++) {
		struct packet *packet = &packets[i % IP_FAMILIES];
		uint8_t *addresses = (uint8_t *)packet_addresses(packet);
		size_t len = ip_family_len(packet_family(packet));
		uint32_t counter = (uint32_t)(i / IP_FAMILIES);
		uint32_t address = counter & 1 << 19 ? counter : counter % 1000;

		put_be16(addresses + len - 2, (uint16_t)address);
		put_be16(addresses + 2 * len - 2, (uint16_t)address);
		put_be16(packet->ip + (packet->tag != 0 ? packet->tag + 4 : IPV4_ID),
			 counter & 1 << 18 ? (uint16_t)counter : 0);
		put_be32(packet->ip + packet->transport + UDP_HEADER_LEN, counter);
		put_be32(packet->ip + packet->len - 4, counter);
		dropped += check_packet(packet) != DPD_NEW;
	}
	assert_int_equal(dropped, 0);
}

/* As docs/internals/datapath.md says, an entry is gone once eight more have joined its bucket. */
static void
the_window_is_what_the_arithmetic_says(void **state)
{
	const uint32_t entries = 64 * 1024 / sizeof(uint64_t);
	unsigned int missed = 0;

	(void)state;
	dpd_free(&dpd);
	assert_int_equal(dpd_init(&dpd, 64, 1), 0);
	for (uint32_t number = 0; number < entries / 8; number++)
		check_number(number);
	assert_int_equal(dpd.early_evictions, 0);
	for (uint32_t number = entries / 8; number < 200000; number++) {
		check_number(number);
		if (number >= entries / 4)
			missed += check_number(number - entries / 4) == DPD_NEW;
	}
	/* 1.1 in a thousand, times seven: a missed copy is recorded again and evicts the next. */
	assert_in_range(missed, 1200, 2000);
	assert_in_range(dpd.early_evictions, 200000 - entries, 200000);

	dpd.early_evictions = 0;
	dpd_set_time(&dpd, SECOND);
	for (uint32_t number = 0; number < entries / 8; number++)
		check_number(200000 + number);
	assert_int_equal(dpd.early_evictions, 0);
}

static void __attribute__((unused))
compare_with_portable(hint_match_fn *match_hints, dpd_match_fn *match_entries)
{
	for (int i = 0; i < 100000; i++) {
		uint64_t entry = next_random();
		struct dpd_bucket bucket;
		struct hint_bucket hints;
		uint32_t tag_mask = UINT32_MAX << next_random() % 32;

		for (unsigned int way = 0; way < HINT_WAYS; way++)
			hints.hints[way] = (uint32_t)entry ^ 1U << next_random() % 32;
		assert_int_equal(match_hints(&hints, (uint32_t)entry, tag_mask),
				 hint_match_portable(&hints, (uint32_t)entry, tag_mask));
		for (unsigned int way = 0; way < DPD_WAYS; way++)
			bucket.entries[way] = entry ^ UINT64_C(1) << next_random() % 64;
		assert_int_equal(match_entries(&bucket, entry), dpd_match_portable(&bucket, entry));
	}
}

static void
vector_and_portable_matches_agree(void **state)
{
	(void)state;
#ifdef __x86_64__
	if (!__builtin_cpu_supports("avx2")) {
		print_message("this CPU has no AVX2\n");
		skip();
	}
	compare_with_portable(hint_match_avx2, dpd_match_avx2);
#elif defined(__aarch64__)
	compare_with_portable(hint_match_neon, dpd_match_neon);
#else
	print_message("there is no vector code for this architecture\n");
	skip();
#endif
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int
main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		TEST(identical_datagrams_pass_lap_after_lap_and_their_copies_do_not),
		TEST(they_also_pass_a_router_that_loses_most),
		TEST(very_late_copies_cost_no_new_packet),
		TEST(copies_are_found_wherever_a_flow_starts),
		TEST(copies_are_found_among_random_ids),
		TEST(without_numbers_the_same_bytes_are_new_a_second_later),
		TEST(numbered_packets_are_remembered_longer),
		TEST(without_a_number_every_byte_counts),
		TEST(fragments_with_the_same_payload_differ_by_offset_and_id),
		TEST(a_datagram_and_its_fragments_are_one_packet),
		TEST(a_packet_that_lost_its_tag_is_still_the_same),
		TEST(distinct_packets_are_never_taken_for_copies),
		TEST(the_window_is_what_the_arithmetic_says),
		TEST(vector_and_portable_matches_agree),
	};

	if (argc > 1)
		distinct_packets = strtoull(argv[1], NULL, 10);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
