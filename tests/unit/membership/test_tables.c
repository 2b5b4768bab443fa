/* SPDX-License-Identifier: BSD-3-Clause */

/* Static joins, limits, and what changes of the port do to its groups. */

#include <errno.h>

#include "tests/unit/membership/bench.h"

static int
join(const struct node *router, struct session_key key)
{
	return membership_join(router->membership, LAN_PORT, &key);
}

static int
leave(const struct node *router, struct session_key key)
{
	return membership_leave(router->membership, LAN_PORT, &key);
}

static void
hear_link_local_join(uint8_t number)
{
	uint8_t report[32] = {bench.family == IP_V4 ? 0x22 : 143, [7] = 1};
	struct ip_addr group = addr_of(bench.family == IP_V4 ? "224.0.0.0" : "ff02::1:ff00:0");
	struct datagram datagram = datagram_from(HOST, report, 8);

	group.bytes[15] = number;
	datagram.len += write_record(report + 8, RECORD_IS_EXCLUDE, group, "");
	hear(&datagram);
}

static void
set_link(struct node *router, bool up)
{
	port_of(router)->up = up;
	port_changed(router);
}

static void
static_joins_stand_beside_reports(void **state)
{
	struct node *router = start_serving();

	(void)state;
	assert_int_equal(join(router, key_of('a', 1)), 0);
	assert_string_equal(state_of(router, 1), "STATIC a");
	hear_record(RECORD_IS_EXCLUDE, 1, "ab");
	assert_string_equal(delivered(router, 1), "acdefgh");
	advance(MEMBERSHIP_TIME);
	assert_string_equal(delivered(router, 1), "a");
	assert_int_equal(join(router, key_of('*', 1)), 0);
	assert_string_equal(delivered(router, 1), SOURCES);
	hear_record(RECORD_ALLOW, 1, "b");
	assert_int_equal(leave(router, (struct session_key){.group = group_addr(1)}), 0);
	assert_int_equal(leave(router, key_of('a', 1)), 0);
	advance(0);
	assert_string_equal(delivered(router, 1), "b");
}

static void
wrong_static_joins_are_refused(void **state)
{
	struct session_key key = key_of('a', 1);
	struct node *router;

	(void)state;
	bench.nodes[0].config.max_groups_per_port = 1;
	router = start_serving();
	assert_int_equal(leave(router, key), -ENOENT);
	assert_int_equal(join(router, key), 0);
	assert_int_equal(join(router, key), -EEXIST);
	assert_int_equal(join(router, key_of('*', 2)), -ENOSPC);
	assert_int_equal(membership_join(router->membership, LAN_PORT + 1, &key), -EINVAL);
	assert_int_equal(join(router, (struct session_key){key.group, key.group}), -EINVAL);
	assert_int_equal(join(router, (struct session_key){.group = addr_of("ff02::5")}), -EINVAL);
	key.source = addr_of(bench.family == IP_V4 ? "fd00::1" : "10.0.0.1");
	assert_int_equal(join(router, key), -EINVAL);
}

static void
a_thousand_groups_come_and_go(void **state)
{
	struct node *router = start_serving();

	(void)state;
	for (unsigned int group = 1; group <= 1000; group++)
		hear_record(RECORD_TO_EXCLUDE, group, "");
	for (unsigned int group = 1; group <= 1000; group += 2)
		hear_leave(group);
	advance(LEAVE_TIME);
	for (unsigned int group = 1; group <= 1000; group++)
		assert_string_equal(delivered(router, group), group % 2 == 0 ? SOURCES : "");
}

static void
the_group_limit_refuses_the_newcomer(void **state)
{
	struct node *router;

	(void)state;
	bench.nodes[0].config.max_groups_per_port = 2;
	router = start_serving();
	for (unsigned int group = 1; group <= 3; group++)
		hear_join(GENERATION_LEAVES, group);
	assert_string_equal(delivered(router, 3), "");
	advance(SEC(100));
	hear_join(GENERATION_LEAVES, 1);
	hear_leave(3);
	assert_int_equal(counter(router, MEMBERSHIP_GROUP_LIMIT), 1);
	assert_int_equal(bench.warnings, 1);
	advance(SEC(160));
	hear_join(GENERATION_LEAVES, 3);
	assert_string_equal(delivered(router, 1), SOURCES);
	assert_string_equal(delivered(router, 3), SOURCES);
}

static void
the_source_limit_refuses_the_newcomer(void **state)
{
	struct node *router;

	(void)state;
	bench.nodes[0].config.max_sources_per_port = 2;
	router = start_serving();
	hear_record(RECORD_ALLOW, 1, "aabc");
	hear_record(RECORD_ALLOW, 2, "a");
	hear_record(RECORD_TO_EXCLUDE, 3, "a");
	assert_string_equal(delivered(router, 1), "ab");
	assert_string_equal(state_of(router, 2), "");
	assert_string_equal(delivered(router, 3), SOURCES);
	assert_int_equal(counter(router, MEMBERSHIP_SOURCE_LIMIT), 3);
	hear_record(RECORD_TO_EXCLUDE, 1, "cd");
	assert_string_equal(delivered(router, 1), "abefgh");
}

static void
link_local_groups_crowd_out_nothing(void **state)
{
	struct node *router;

	(void)state;
	bench.nodes[0].config.max_groups_per_port = 2;
	router = start_serving();
	for (uint8_t number = 10; number < 13; number++)
		hear_link_local_join(number);
	hear_join(GENERATION_LEAVES, 1);
	assert_int_equal(view_of(router).groups, 3);
	assert_string_equal(delivered(router, 1), SOURCES);
}

static void
groups_outlive_a_flap_until_hosts_have_been_asked(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_join(GENERATION_LEAVES, 1);
	hear_record(RECORD_ALLOW, 2, "a");
	hear_join(GENERATION_LEAVES, 3);
	set_link(router, false);
	assert_string_equal(delivered(router, 1), "");
	advance(SEC(5));
	assert_int_equal(bench.sent_count, 0);
	set_link(router, true);
	assert_int_equal(count_sent(router, MESSAGE_QUERY), 1);
	advance(CANDIDACY);
	assert_string_equal(delivered(router, 1), SOURCES);
	hear_join(GENERATION_LEAVES, 3);
	advance(SEC(12));
	assert_int_equal(view_of(router).groups, 1);
	assert_string_equal(delivered(router, 3), SOURCES);
}

static void
static_joins_outlive_a_flap_but_not_the_port(void **state)
{
	struct node *router = start_serving();

	(void)state;
	assert_int_equal(join(router, key_of('*', 1)), 0);
	set_link(router, false);
	set_link(router, true);
	advance(CANDIDACY);
	assert_string_equal(delivered(router, 1), SOURCES);
	hear_join(GENERATION_LEAVES, 1);
	port_of(router)->name = NULL;
	port_changed(router);
	assert_string_equal(state_of(router, 1), "");
	assert_true(timer_next(&router->control.timers) == TIME_NEVER);
}

static void
a_new_address_costs_no_delivery(void **state)
{
	struct node *router = start_serving();

	(void)state;
	hear_join(GENERATION_LEAVES, 1);
	port_of(router)->mtu = 1400;
	port_changed(router);
	assert_int_equal(bench.sent_count, 0);
	port_of(router)->addr[bench.family] = lan_addr(77);
	port_changed(router);
	assert_addr(last_sent(router, MESSAGE_QUERY)->datagram.src, lan_addr(77));
	assert_string_equal(delivered(router, 1), SOURCES);
}

static void
mesh_ports_take_no_reports_and_send_no_queries(void **state)
{
	struct node *router;
	struct lan_view view;

	(void)state;
	port_of(&bench.nodes[0])->role = PORT_MESH;
	router = start(0);
	hear_record(RECORD_TO_EXCLUDE, 1, "");
	hear_join(GENERATION_LEAVES, 1);
	hear_link_local_join(109);
	hear_general_query(1, GENERATION_FILTERS);
	assert_string_equal(state_of(router, 1), "");
	advance(SEC(300));
	assert_int_equal(counter(router, MEMBERSHIP_FROM_MESH), 2);
	assert_int_equal(count_sent(router, MESSAGE_QUERY), 0);
	assert_false(router->designated);
	assert_false(membership_view_lan(router->membership, LAN_PORT, bench.family, &view));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(static_joins_stand_beside_reports),
		BENCH_TEST(wrong_static_joins_are_refused),
		BENCH_TEST(a_thousand_groups_come_and_go),
		BENCH_TEST(the_group_limit_refuses_the_newcomer),
		BENCH_TEST(the_source_limit_refuses_the_newcomer),
		BENCH_TEST(link_local_groups_crowd_out_nothing),
		BENCH_TEST(groups_outlive_a_flap_until_hosts_have_been_asked),
		BENCH_TEST(static_joins_outlive_a_flap_but_not_the_port),
		BENCH_TEST(a_new_address_costs_no_delivery),
		BENCH_TEST(mesh_ports_take_no_reports_and_send_no_queries),
	};

	return bench_run_tests(tests, ARRAY_SIZE(tests));
}
