/* SPDX-License-Identifier: BSD-3-Clause */

/* General queries and the querier election. */

#include "tests/unit/membership/bench.h"

#define LOWER 1
#define HIGHER 200
#define OTHER_QUERIER_TIME SEC(255)

static void
assert_last_query(const struct node *router, unsigned int count, usec_t max_response)
{
	const struct sent *query = last_sent(router, MESSAGE_QUERY);

	assert_int_equal(count_sent(router, MESSAGE_QUERY), count);
	assert_int_equal(query->at, bench.now);
	assert_int_equal(query->message.max_response, max_response);
}

static void
the_first_queries_ask_for_quick_answers(void **state)
{
	struct node *router = start(0);

	(void)state;
	assert_last_query(router, 1, SEC(1));
	advance(SEC(1));
	assert_last_query(router, 2, SEC(1));
	advance(SEC(125));
	assert_last_query(router, 3, SEC(10));
}

static void
a_lower_address_queries_until_it_dies(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_general_query(LOWER, GENERATION_FILTERS);
	hear_join(GENERATION_LEAVES, 1);
	advance(OTHER_QUERIER_TIME - 1);
	assert_int_equal(count_sent(router, MESSAGE_QUERY), 0);
	assert_addr(view_of(router).querier, lan_addr(LOWER));
	assert_string_equal(delivered(router, 1), SOURCES);
	advance(1);
	/* Hosts must answer in the five seconds that the group has left. */
	assert_last_query(router, 1, SEC(1));
	assert_true(view_of(router).is_querier);
}

static void
other_queries_do_not_silence_us(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_general_query(HIGHER, GENERATION_FILTERS);
	hear_general_query(0, GENERATION_LEAVES);
	hear_query(LOWER, (struct membership_message){.group = group_addr(1)});
	assert_int_equal(counter(router, MEMBERSHIP_QUERIES_HEARD), 3);
	advance(SEC(125));
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->message.generation, GENERATION_FILTERS);
}

static void
the_queriers_timers_hold_while_it_lives(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_query(LOWER, (struct membership_message){.robustness = 3,
						      .query_interval = SEC(200),
						      .max_response = SEC(20)});
	hear_join(GENERATION_LEAVES, 1);
	assert_string_equal(state_of(router, 1), "EXCLUDE 620");
	advance(SEC(610));
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->message.query_interval, SEC(125));
	assert_int_equal(view_of(router).robustness, 2);
}

static void
a_non_querier_follows_the_queriers_specific_queries(void **state)
{
	struct node *router = start_serving();
	struct session_key key = key_of('a', 1);
	struct membership_message query = {
		.group = key.group, .max_response = SEC(3), .suppress = true};

	(void)state;
	hear_general_query(LOWER, GENERATION_FILTERS);
	hear_record(RECORD_IS_EXCLUDE, 1, "");
	hear_record(RECORD_ALLOW, 1, "ab");
	hear_leave(1);
	hear_query(LOWER, query);
	advance(SEC(10));
	assert_string_equal(state_of(router, 1), "EXCLUDE 250 a:250 b:250");
	query.suppress = false;
	hear_query(LOWER, query);
	query.sources = (struct source_list){bench.family, 1, ip_addr_wire(&key.source)};
	hear_query(LOWER, query);
	advance(SEC(6));
	assert_string_equal(delivered(router, 1), SOURCES);
	advance(SEC(1));
	assert_string_equal(delivered(router, 1), "b");
	assert_string_equal(specific_queries(), "");
}

static void
an_older_querier_lowers_our_version_for_a_while(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_general_query(HIGHER, GENERATION_LEAVES);
	hear_general_query(HIGHER, GENERATION_LEAVES);
	assert_int_equal(bench.warnings, 1);
	advance(OTHER_QUERIER_TIME);
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->message.generation, GENERATION_LEAVES);
	advance(SEC(125));
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->message.generation, GENERATION_FILTERS);
}

static void
the_configured_version_is_the_highest(void **state)
{
	struct node *router = start_serving();
	bool igmp = bench.family == IP_V4;

	(void)state;
	router->port_config.igmp_version = 1;
	router->port_config.mld_version = 1;
	port_changed(router);
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->datagram.len, igmp ? 8 : 24);
	assert_int_equal(last_sent(router, MESSAGE_QUERY)->message.generation, igmp ? 1 : 2);
	assert_int_equal(view_of(router).version, 1);
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	hear_record(RECORD_ALLOW, 1, "a");
	hear_leave(1);
	assert_string_equal(specific_queries(), igmp ? "" : "G");
}

static void
a_port_with_no_address_serves_and_yields_the_queries(void **state)
{
	struct node *router;

	(void)state;
	port_of(&bench.nodes[0])->addr[bench.family] = (struct ip_addr){0};
	router = start(0);
	advance(CANDIDACY);
	assert_int_equal(count_sent(router, MESSAGE_QUERY), bench.family == IP_V4 ? 1 : 0);
	assert_addr(bench.sent[0].datagram.src, lan_addr(0));
	hear_general_query(HIGHER, GENERATION_FILTERS);
	hear_join(GENERATION_LEAVES, 1);
	assert_false(view_of(router).is_querier);
	assert_string_equal(delivered(router, 1), SOURCES);
}

static void
a_shorter_interval_applies_at_once(void **state)
{
	struct node *router = start_serving();

	(void)state;
	router->config.query_interval_ms = 1500;
	router->config.query_response_ms = 500;
	membership_configure(router->membership, &router->config);
	advance(MS(1500));
	assert_last_query(router, 1, MS(500));
}

static void
the_advertised_interval_is_never_too_short(void **state)
{
	(void)state;
	bench.nodes[0].config.query_interval_ms = 1500;
	bench.nodes[1].config.query_interval_ms = 129000;
	assert_int_equal(last_sent(start(0), MESSAGE_QUERY)->message.query_interval, SEC(2));
	assert_int_equal(last_sent(start(1), MESSAGE_QUERY)->message.query_interval, SEC(136));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_first_queries_ask_for_quick_answers),
		BENCH_TEST(a_lower_address_queries_until_it_dies),
		BENCH_TEST(other_queries_do_not_silence_us),
		BENCH_TEST(the_queriers_timers_hold_while_it_lives),
		BENCH_TEST(a_non_querier_follows_the_queriers_specific_queries),
		BENCH_TEST(an_older_querier_lowers_our_version_for_a_while),
		BENCH_TEST(the_configured_version_is_the_highest),
		BENCH_TEST(a_port_with_no_address_serves_and_yields_the_queries),
		BENCH_TEST(a_shorter_interval_applies_at_once),
		BENCH_TEST(the_advertised_interval_is_never_too_short),
	};

	return bench_run_tests(tests, ARRAY_SIZE(tests));
}
