/* SPDX-License-Identifier: BSD-3-Clause */

/* What reports, leaves and timers do to groups (RFC 3376, 6.4 to 6.6 and 7.3.2). */

#include "tests/unit/membership/bench.h"

struct row {
	enum record_type type;
	const char *sources;
	const char *state;
	const char *queries;
	const char *delivered;
	const char *delivered_if_unanswered;
};

static void
check_rows(const struct row *rows, size_t count, void (*prepare)(void))
{
	for (const struct row *row = rows; row < rows + count; row++) {
		struct node *router = start_serving();

		prepare();
		advance(SEC(60));
		hear_record(row->type, 1, row->sources);
		assert_string_equal(state_of(router, 1), row->state);
		assert_string_equal(specific_queries(), row->queries);
		assert_string_equal(delivered(router, 1), row->delivered);
		advance(LEAVE_TIME);
		assert_string_equal(delivered(router, 1), row->delivered_if_unanswered);
		advance(MEMBERSHIP_TIME - LEAVE_TIME);
		assert_string_equal(state_of(router, 1), "");
		crash(router);
	}
}

static void
include_a_and_b(void)
{
	hear_record(RECORD_IS_INCLUDE, 1, "ab");
}

static void
request_a_and_b_and_block_c_and_d(void)
{
	hear_record(RECORD_IS_EXCLUDE, 1, "abcd");
	hear_record(RECORD_ALLOW, 1, "ab");
}

static void
each_record_in_include_mode(void **state)
{
	static const struct row rows[] = {
		{RECORD_IS_INCLUDE, "bc", "INCLUDE a:200 b:260 c:260", "", "abc", "abc"},
		{RECORD_ALLOW, "bc", "INCLUDE a:200 b:260 c:260", "", "abc", "abc"},
		{RECORD_BLOCK, "bc", "INCLUDE a:200 b:2", "b", "ab", "a"},
		{RECORD_TO_INCLUDE, "bc", "INCLUDE a:2 b:260 c:260", "a", "abc", "bc"},
		{RECORD_IS_EXCLUDE, "bc", "EXCLUDE 260 b:200 c:0", "", "abdefgh", "abdefgh"},
		{RECORD_TO_EXCLUDE, "bc", "EXCLUDE 260 b:2 c:0", "b", "abdefgh", "adefgh"},
	};

	(void)state;
	check_rows(rows, ARRAY_SIZE(rows), include_a_and_b);
}

static void
each_record_in_exclude_mode(void **state)
{
	static const struct row rows[] = {
		{RECORD_IS_INCLUDE, "bce", "EXCLUDE 260 a:200 b:260 c:260 d:0 e:260", "", "abcefgh",
		 "abcefgh"},
		{RECORD_ALLOW, "bce", "EXCLUDE 260 a:200 b:260 c:260 d:0 e:260", "", "abcefgh",
		 "abcefgh"},
		{RECORD_BLOCK, "bce", "EXCLUDE 200 a:200 b:2 c:0 d:0 e:2", "be", "abefgh", "afgh"},
		{RECORD_TO_INCLUDE, "bce", "EXCLUDE 260 a:2 b:260 c:260 d:0 e:260", "G a",
		 "abcefgh", "bce"},
		{RECORD_IS_EXCLUDE, "bce", "EXCLUDE 260 b:200 c:0 e:260", "", "abdefgh", "abdefgh"},
		{RECORD_TO_EXCLUDE, "bce", "EXCLUDE 260 b:2 c:0 e:2", "be", "abdefgh", "adfgh"},
	};

	(void)state;
	check_rows(rows, ARRAY_SIZE(rows), request_a_and_b_and_block_c_and_d);
}

static void
an_expired_group_keeps_its_requested_sources(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_IS_EXCLUDE, 1, "b");
	advance(SEC(100));
	hear_record(RECORD_IS_INCLUDE, 1, "a");
	advance(SEC(160) - 1);
	assert_string_equal(delivered(router, 1), "acdefgh");
	advance(1);
	assert_string_equal(state_of(router, 1), "INCLUDE a:100");
}

static void
include_with_no_sources_is_no_join(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_IS_INCLUDE, 1, "");
	hear_record(RECORD_TO_INCLUDE, 1, "");
	hear_record(RECORD_ALLOW, 1, "");
	hear_record(RECORD_BLOCK, 1, "a");
	hear_leave(1);
	assert_int_equal(view_of(router).groups, 0);
	assert_string_equal(specific_queries(), "");
}

static void
a_repeated_leave_is_queried_twice_and_ends_delivery(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	hear_record(RECORD_TO_INCLUDE, 1, "");
	advance(MS(400));
	hear_record(RECORD_TO_INCLUDE, 1, "");
	advance(LEAVE_TIME - MS(400) - 1);
	assert_string_equal(delivered(router, 1), SOURCES);
	advance(1);
	assert_string_equal(delivered(router, 1), "");
	assert_string_equal(specific_queries(), "G G");
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->message.max_response, SEC(1));
}

static void
one_of_two_listeners_leaves(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	hear_record(RECORD_TO_INCLUDE, 1, "");
	advance(MS(500));
	hear_record(RECORD_IS_EXCLUDE, 1, "");
	advance(SEC(10));
	assert_string_equal(delivered(router, 1), SOURCES);
	assert_string_equal(specific_queries(), "G G!");
}

static void
answered_sources_are_queried_apart(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_ALLOW, 1, "abc");
	hear_record(RECORD_BLOCK, 1, "ab");
	hear_record(RECORD_IS_INCLUDE, 1, "b");
	advance(SEC(10));
	assert_string_equal(specific_queries(), "ab b! a");
	assert_string_equal(delivered(router, 1), "bc");
}

static void
many_sources_are_queried_in_several_messages(void **state)
{
	struct node *router = start_serving();
	char sources[QUERY_MAX_SOURCES + 7] = "";

	(void)state;
	for (size_t i = 0; i < sizeof(sources) - 1; i++)
		sources[i] = (char)('0' + i);
	hear_record(RECORD_ALLOW, 1, sources);
	hear_record(RECORD_TO_INCLUDE, 1, "");
	assert_int_equal(count_sent(router, MESSAGE_QUERY), 2);
	assert_int_equal(bench.sent[0].message.sources.count, QUERY_MAX_SOURCES);
	assert_int_equal(bench.sent[1].message.sources.count, 6);
}

static void
leave_and_join_three_times_in_a_second(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	for (int i = 0; i < 3; i++) {
		hear_record(RECORD_TO_INCLUDE, 1, "");
		advance(MS(150));
		assert_string_equal(delivered(router, 1), SOURCES);
		hear_record(RECORD_TO_EXCLUDE, 1, "");
		advance(MS(150));
	}
	advance(SEC(10));
	assert_string_equal(delivered(router, 1), SOURCES);
	assert_string_equal(specific_queries(), "G G G G!");
}

static void
a_report_a_little_late_interrupts_nothing(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	hear_record(RECORD_TO_INCLUDE, 1, "");
	advance(MS(2200));
	assert_string_equal(delivered(router, 1), SOURCES);
	hear_record(RECORD_IS_EXCLUDE, 1, "");
	advance(MEMBERSHIP_TIME - 1);
	assert_string_equal(delivered(router, 1), SOURCES);
}

static void
an_older_host_overrules_filters_until_it_is_gone(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_TO_EXCLUDE, 1, "a");
	hear_join(GENERATION_LEAVES, 1);
	hear_record(RECORD_TO_EXCLUDE, 1, "c");
	hear_record(RECORD_BLOCK, 1, "b");
	assert_string_equal(state_of(router, 1), "EXCLUDE 260");
	advance(SEC(200));
	hear_record(RECORD_IS_EXCLUDE, 1, "");
	advance(SEC(60));
	hear_record(RECORD_BLOCK, 1, "b");
	advance(LEAVE_TIME);
	assert_string_equal(delivered(router, 1), "acdefgh");
}

static void
a_host_joins_in_one_version_and_leaves_in_another(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	hear_leave(1);
	hear_join(GENERATION_LEAVES, 2);
	hear_record(RECORD_TO_INCLUDE, 2, "");
	assert_int_equal(view_of(router).groups, 2);
	advance(LEAVE_TIME);
	assert_int_equal(view_of(router).groups, 0);
}

static void
leaves_are_ignored_beside_an_igmpv1_host(void **state)
{
	struct node *router = start_serving();
	bool has_v1 = bench.family == IP_V4;

	(void)state;
	hear_join(GENERATION_JOINS, 1);
	hear_leave(1);
	hear_record(RECORD_TO_INCLUDE, 1, "");
	hear_query(200,
		   (struct membership_message){.group = group_addr(1), .max_response = SEC(1)});
	advance(SEC(10));
	assert_string_equal(specific_queries(), has_v1 ? "" : "G G");
	assert_string_equal(delivered(router, 1), has_v1 ? SOURCES : "");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(each_record_in_include_mode),
		BENCH_TEST(each_record_in_exclude_mode),
		BENCH_TEST(an_expired_group_keeps_its_requested_sources),
		BENCH_TEST(include_with_no_sources_is_no_join),
		BENCH_TEST(a_repeated_leave_is_queried_twice_and_ends_delivery),
		BENCH_TEST(one_of_two_listeners_leaves),
		BENCH_TEST(answered_sources_are_queried_apart),
		BENCH_TEST(many_sources_are_queried_in_several_messages),
		BENCH_TEST(leave_and_join_three_times_in_a_second),
		BENCH_TEST(a_report_a_little_late_interrupts_nothing),
		BENCH_TEST(an_older_host_overrules_filters_until_it_is_gone),
		BENCH_TEST(a_host_joins_in_one_version_and_leaves_in_another),
		BENCH_TEST(leaves_are_ignored_beside_an_igmpv1_host),
	};

	return bench_run_tests(tests, ARRAY_SIZE(tests));
}
