/* SPDX-License-Identifier: BSD-3-Clause */

/* Several routers on one LAN, and Multicast Router Discovery. */

#include "tests/unit/membership/bench.h"

#define TAKEOVER MS(3251)

static unsigned int
count_designated(void)
{
	unsigned int count = 0;

	for (const struct node *node = bench.nodes; node < bench.nodes + ROUTERS; node++)
		count += node->designated;
	return count;
}

/* The first router serves and queries; the one returned stands by. */
static struct node *
start_pair(void)
{
	struct node *standby;

	start(0);
	standby = start(1);
	advance(SEC(5));
	hear_join(GENERATION_LEAVES, 1);
	assert_string_equal(delivered(&bench.nodes[0], 1), SOURCES);
	assert_string_equal(delivered(standby, 1), "");
	assert_int_equal(view_of(standby).state, LAN_STANDBY);
	assert_addr(view_of(standby).designated, lan_addr(10));
	return standby;
}

static void
hear_foreign(uint8_t igmp_type, uint8_t icmp_type, size_t len)
{
	uint8_t message[32] = {
		bench.family == IP_V4 ? igmp_type : icmp_type, [12] = LAN_DESIGNATED};
	struct datagram datagram = datagram_from(1, message, len);

	hear(&datagram);
}

static void
a_lone_router_serves_within_a_quarter_second(void **state)
{
	struct node *router = start(0);

	(void)state;
	hear_join(GENERATION_LEAVES, 1);
	advance(CANDIDACY - 1);
	assert_false(router->designated);
	assert_int_equal(count_sent(router, MESSAGE_ADVERTISEMENT), 3);
	advance(1);
	assert_string_equal(delivered(router, 1), SOURCES);
}

static void
two_never_serve_at_once_whenever_the_second_starts(void **state)
{
	(void)state;
	for (usec_t gap = 0; gap < MS(1500); gap += MS(7)) {
		for (unsigned int first = 0; first < 2; first++) {
			start(first);
			advance(gap);
			start(1 - first);
			advance(2 * CANDIDACY);
			assert_int_equal(count_designated(), 1);
			advance(SEC(4));
			assert_int_equal(bench.most_designated, 1);
			assert_true(bench.nodes[gap < CANDIDACY ? 0 : first].designated);
			bench_teardown(NULL);
			forget_sent();
		}
	}
}

static void
a_slow_router_answers_a_quick_candidate_in_time(void **state)
{
	(void)state;
	bench.nodes[1].config.announce_interval_ms = 20000;
	start(1);
	advance(MS(6001));
	start(0);
	advance(SEC(70));
	assert_true(bench.nodes[1].designated);
	assert_int_equal(bench.most_designated, 1);
}

static void
the_standby_takes_over_with_the_groups_and_the_queries(void **state)
{
	struct node *standby = start_pair();

	(void)state;
	advance(SEC(130));
	assert_false(view_of(standby).is_querier);
	crash(&bench.nodes[0]);
	advance(TAKEOVER);
	assert_string_equal(delivered(standby, 1), SOURCES);
	assert_true(view_of(standby).is_querier);
	assert_int_equal(bench.most_designated, 1);
}

static void
a_router_that_resigns_is_replaced_at_once(void **state)
{
	struct node *standby = start_pair();

	(void)state;
	membership_resign(bench.nodes[0].membership);
	advance(CANDIDACY + MS(1));
	assert_string_equal(delivered(standby, 1), SOURCES);
	assert_int_equal(bench.most_designated, 1);
}

static void
one_of_two_standbys_takes_over(void **state)
{
	struct node *standby = start_pair();

	(void)state;
	start(2);
	advance(SEC(1));
	crash(&bench.nodes[0]);
	advance(SEC(20));
	assert_true(standby->designated);
	assert_int_equal(bench.most_designated, 1);
}

static void
a_restart_at_any_moment_leaves_one_router_serving(void **state)
{
	(void)state;
	for (usec_t outage = 0; outage < SEC(4); outage += MS(37)) {
		start_pair();
		crash(&bench.nodes[0]);
		advance(outage);
		start(0);
		advance(CANDIDACY);
		assert_int_equal(count_designated(), 1);
		advance(SEC(5));
		assert_int_equal(bench.most_designated, 1);
		bench_teardown(NULL);
		forget_sent();
	}
}

static void
lost_announcements_change_nothing(void **state)
{
	struct node *standby = start_pair();

	(void)state;
	standby->cut_off = true;
	advance(MS(1700));
	standby->cut_off = false;
	advance(SEC(5));
	assert_int_equal(bench.most_designated, 1);
}

static void
a_healed_partition_ends_with_one_router(void **state)
{
	struct node *standby = start_pair();

	(void)state;
	standby->cut_off = true;
	advance(TAKEOVER);
	assert_int_equal(count_designated(), 2);
	standby->cut_off = false;
	advance(MS(1001));
	assert_int_equal(count_designated(), 1);
	assert_true(counter(standby, MEMBERSHIP_CONFLICTS) > 0);
}

static void
routers_with_no_address_elect_one(void **state)
{
	(void)state;
	for (unsigned int i = 0; i < ROUTERS; i++) {
		port_of(&bench.nodes[i])->addr[bench.family] = lan_addr(0);
		start(i);
	}
	advance(SEC(10));
	assert_int_equal(count_designated(), 1);
	assert_int_equal(bench.most_designated, 1);
}

static void
a_silent_router_serves_at_once_but_yields(void **state)
{
	struct node *silent, *other;

	(void)state;
	bench.nodes[0].port_config.router_discovery = false;
	silent = start(0);
	assert_true(silent->designated);
	other = start(1);
	advance(SEC(30));
	assert_true(other->designated);
	crash(other);
	advance(TAKEOVER);
	assert_true(silent->designated);
	assert_int_equal(bench.most_designated, 1);
	assert_int_equal(count_sent(silent, MESSAGE_ADVERTISEMENT), 0);
}

static void
foreign_routers_do_not_stop_delivery(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_general_query(1, GENERATION_FILTERS);
	hear_foreign(0x30, 151, 8);
	hear_foreign(0x30, 151, 32);
	hear_foreign(0x32, 153, 4);
	assert_int_equal(counter(router, MEMBERSHIP_DISCOVERY_HEARD), 3);
	assert_true(router->designated);
}

static void
our_own_messages_change_nothing(void **state)
{
	struct node *router = start(0);

	(void)state;
	advance(0);
	for (unsigned int i = 0; i < bench.sent_count; i++)
		hear(&bench.sent[i].datagram);
	assert_int_equal(counter(router, MEMBERSHIP_REFLECTED), bench.sent_count);
	assert_int_equal(view_of(router).groups, 0);
}

static void
mesh_ports_advertise_slowly_and_radios_slowest(void **state)
{
	struct node *radio = &bench.nodes[0], *wired = &bench.nodes[1];

	(void)state;
	port_of(radio)->role = PORT_MESH;
	port_of(wired)->role = PORT_MESH;
	port_of(wired)->medium = MEDIUM_WIRED;
	start(0);
	start(1);
	advance(SEC(4));
	assert_int_equal(count_sent(radio, MESSAGE_ADVERTISEMENT), 3);
	assert_false(last_sent(radio, MESSAGE_ADVERTISEMENT)->message.has_claim);
	forget_sent();
	advance(SEC(600));
	assert_in_range(count_sent(radio, MESSAGE_ADVERTISEMENT), 10, 11);
	assert_in_range(count_sent(wired, MESSAGE_ADVERTISEMENT), 30, 34);
}

static void
a_switch_is_answered_at_a_limited_rate(void **state)
{
	struct node *router;

	(void)state;
	port_of(&bench.nodes[0])->role = PORT_MESH;
	router = start_serving();
	for (int i = 0; i < 1000; i++) {
		hear_foreign(0x31, 152, 4);
		advance(MS(10));
	}
	assert_in_range(count_sent(router, MESSAGE_ADVERTISEMENT), 5, 10);
	hear_general_query(0, GENERATION_FILTERS);
	hear_general_query(0, GENERATION_FILTERS);
	advance(SEC(1));
	assert_int_equal(count_sent(router, MESSAGE_JOIN), bench.family == IP_V6);
	if (bench.family == IP_V6)
		assert_addr(last_sent(router, MESSAGE_JOIN)->message.group, addr_of("ff02::6d"));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(a_lone_router_serves_within_a_quarter_second),
		BENCH_TEST(two_never_serve_at_once_whenever_the_second_starts),
		BENCH_TEST(a_slow_router_answers_a_quick_candidate_in_time),
		BENCH_TEST(the_standby_takes_over_with_the_groups_and_the_queries),
		BENCH_TEST(a_router_that_resigns_is_replaced_at_once),
		BENCH_TEST(one_of_two_standbys_takes_over),
		BENCH_TEST(a_restart_at_any_moment_leaves_one_router_serving),
		BENCH_TEST(lost_announcements_change_nothing),
		BENCH_TEST(a_healed_partition_ends_with_one_router),
		BENCH_TEST(routers_with_no_address_elect_one),
		BENCH_TEST(a_silent_router_serves_at_once_but_yields),
		BENCH_TEST(foreign_routers_do_not_stop_delivery),
		BENCH_TEST(our_own_messages_change_nothing),
		BENCH_TEST(mesh_ports_advertise_slowly_and_radios_slowest),
		BENCH_TEST(a_switch_is_answered_at_a_limited_rate),
	};

	return bench_run_tests(tests, ARRAY_SIZE(tests));
}
