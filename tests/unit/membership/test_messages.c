/* SPDX-License-Identifier: BSD-3-Clause */

/* The wire format, against bytes written from the RFCs' figures, and bad input. */

#include <stdlib.h>

#include "control/membership/wire/dialect.h"
#include "tests/unit/membership/bench.h"
#include "tests/unit/rfc5444/hex.h"

static void
assert_encodes(const struct membership_message *message, const char *dst, const char *hex)
{
	uint8_t payload[MESSAGE_MAX_LEN];
	struct datagram datagram = message_encode(message, bench.family, payload);

	assert_addr(datagram.dst, addr_of(dst));
	assert_hex(payload, datagram.len, hex);
}

static size_t
write_report(uint8_t *report, uint8_t records)
{
	size_t len = 8;

	memset(report, 0, len);
	report[0] = bench.family == IP_V4 ? 0x22 : 143;
	report[7] = records;
	for (unsigned int group = 1; group <= records; group++)
		len += write_record(report + len, RECORD_ALLOW, group_addr(group), "ab");
	return len;
}

static void
hear_exactly(unsigned int sender, const uint8_t *bytes, size_t len)
{
	uint8_t *copy = exact_copy(bytes, len);
	struct datagram datagram = datagram_from(sender, copy, len);

	hear(&datagram);
	free(copy);
}

static void
assert_refused(const struct datagram *datagram, enum membership_counter reason)
{
	const struct node *router = &bench.nodes[0];
	uint64_t before = counter(router, reason);

	hear(datagram);
	assert_int_equal(counter(router, reason), before + 1);
	assert_int_equal(view_of(router).groups, 0);
}

static void
queries_are_laid_out_as_specified(void **state)
{
	struct session_key key = key_of('a', 2);
	struct membership_message query = {
		.generation = GENERATION_FILTERS,
		.group = key.group,
		.sources = {bench.family, 1, ip_addr_wire(&key.source)},
		.max_response = SEC(40),
		.suppress = true,
		.robustness = 2,
		.query_interval = SEC(125),
	};
	const struct membership_message older = {.generation = GENERATION_LEAVES,
						 .max_response = SEC(40)};

	(void)state;
	if (bench.family == IP_V4) {
		assert_encodes(&query, "239.1.0.2", "11990000 ef010002 0a7d0001 0a020061");
		assert_encodes(&older, "224.0.0.1", "11ff0000 00000000");
	} else {
		assert_encodes(&query, "ff05::2",
			       "82000000 83880000 ff050000000000000000000000000002 "
			       "0a7d0001 fd000000000000000000000000000061");
		assert_encodes(&older, "ff02::1",
			       "82000000 9c400000 00000000000000000000000000000000");
	}
}

static void
a_claim_follows_a_standard_advertisement(void **state)
{
	const struct membership_message advertisement = {
		.type = MESSAGE_ADVERTISEMENT,
		.advertisement_interval = SEC(20),
		.query_interval = SEC(125),
		.robustness = 2,
		.has_claim = true,
		.claim = {LAN_DESIGNATED, SEC(3), 0x0102030405060708},
	};

	(void)state;
	if (bench.family == IP_V4)
		assert_encodes(&advertisement, "224.0.0.106",
			       "30140000 007d0002 4f444d52 02000bb8 0102030405060708");
	else
		assert_encodes(&advertisement, "ff02::6a",
			       "97140000 007d0002 4f444d52 02000bb8 0102030405060708");
}

static void
every_time_code_reads_back(void **state)
{
	unsigned int bits = dialects[bench.family].response_bits;
	uint32_t last = (1U << bits) - 1;

	(void)state;
	for (uint32_t code = 1; code <= last; code++) {
		assert_int_equal(time_code_of(time_code_value(code, bits), bits), code);
		assert_int_equal(time_code_of(time_code_value(code, bits) - 1, bits), code - 1);
	}
	assert_int_equal(time_code_value(last, bits), bits == 8 ? 31744 : 8387584);
	assert_int_equal(time_code_of(UINT32_MAX, bits), last);
}

static void
a_truncated_report_changes_nothing(void **state)
{
	struct node *router = start_serving();
	uint8_t report[256];
	size_t len = write_report(report, 3);

	(void)state;
	for (size_t cut = 1; cut < len; cut++)
		hear_exactly(HOST, report, cut);
	assert_int_equal(counter(router, MEMBERSHIP_BAD_LENGTH), len - 1);
	assert_int_equal(view_of(router).groups, 0);
	hear_exactly(HOST, report, len);
	assert_int_equal(view_of(router).groups, 3);
}

static void
a_query_of_no_versions_length_is_ignored(void **state)
{
	struct node *router = start_serving();
	uint8_t query[64] = {bench.family == IP_V4 ? 0x11 : 130};
	size_t older_len = bench.family == IP_V4 ? 8 : 24;

	(void)state;
	hear_exactly(1, query, older_len - 1);
	hear_exactly(1, query, older_len + 2);
	query[older_len + 3] = 1;
	hear_exactly(1, query, older_len + 7);
	assert_int_equal(counter(router, MEMBERSHIP_BAD_LENGTH), 3);
	assert_true(view_of(router).is_querier);
}

static void
a_bad_record_costs_only_itself(void **state)
{
	struct node *router = start_serving();
	uint8_t report[256] = {bench.family == IP_V4 ? 0x22 : 143, [7] = 4};
	size_t len = 8 + write_record(report + 8, 7, group_addr(2), "");

	(void)state;
	report[9] = 2; /* words of auxiliary data */
	len += 8;
	len += write_record(report + len, RECORD_IS_EXCLUDE, lan_addr(1), "");
	len += write_record(report + len, RECORD_ALLOW, group_addr(3), "a*");
	len += write_record(report + len, RECORD_ALLOW, group_addr(1), "a");
	hear_exactly(HOST, report, len + 3);
	assert_int_equal(counter(router, MEMBERSHIP_UNKNOWN_TYPE), 1);
	assert_int_equal(counter(router, MEMBERSHIP_BAD_GROUP), 1);
	assert_int_equal(counter(router, MEMBERSHIP_BAD_SOURCE), 1);
	assert_int_equal(view_of(router).groups, 1);
	assert_string_equal(delivered(router, 1), "a");
}

static void
wrong_headers_are_counted_by_reason(void **state)
{
	struct node *router = start_serving();
	uint8_t report[64], join[24] = {bench.family == IP_V4 ? 0x16 : 131};
	const struct datagram good = datagram_from(0, report, write_report(report, 1));
	struct datagram datagram = datagram_from(HOST, join, sizeof(join));

	(void)state;
	assert_refused(&datagram, MEMBERSHIP_BAD_GROUP);
	join[0] = 0x1f;
	assert_refused(&datagram, MEMBERSHIP_UNKNOWN_TYPE);
	datagram = good;
	datagram.ttl = 2;
	assert_refused(&datagram, MEMBERSHIP_BAD_TTL);
	datagram = good;
	datagram.src = addr_of(bench.family == IP_V4 ? "239.0.0.1" : "fd00::1");
	assert_refused(&datagram, MEMBERSHIP_BAD_SENDER);
	datagram = good;
	datagram.router_alert = false;
	if (bench.family == IP_V6)
		assert_refused(&datagram, MEMBERSHIP_NO_ALERT);
	hear(bench.family == IP_V4 ? &datagram : &good);
	assert_string_equal(delivered(router, 1), "ab");
}

static void
damaged_messages_leave_nothing_behind(void **state)
{
	struct node *router = start_serving();
	const struct dialect *dialect = &dialects[bench.family];
	unsigned int seed = 1;

	(void)state;
	for (int i = 0; i < 5000; i++) {
		uint8_t message[256];
		size_t len = write_report(message, 2);

		if (i % 4 == 0)
			message[0] = dialect->kinds[rand_r(&seed) % 7].code;
		message[8] = (uint8_t)(rand_r(&seed) % 7);
		message[rand_r(&seed) % len] = (uint8_t)rand_r(&seed);
		hear_exactly(HOST, message, len);
		advance(MS(rand_r(&seed) % 200));
		forget_sent();
	}
	assert_true(view_of(router).groups > 2);
	advance(MEMBERSHIP_TIME);
	assert_int_equal(view_of(router).groups, 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(queries_are_laid_out_as_specified),
		BENCH_TEST(a_claim_follows_a_standard_advertisement),
		BENCH_TEST(every_time_code_reads_back),
		BENCH_TEST(a_truncated_report_changes_nothing),
		BENCH_TEST(a_query_of_no_versions_length_is_ignored),
		BENCH_TEST(a_bad_record_costs_only_itself),
		BENCH_TEST(wrong_headers_are_counted_by_reason),
		BENCH_TEST(damaged_messages_leave_nothing_behind),
	};

	return bench_run_tests(tests, ARRAY_SIZE(tests));
}
