/* SPDX-License-Identifier: BSD-3-Clause */

/* Mobility prediction. Node 0 has the source. It prints the figures of the manual. */

#include <inttypes.h>

#include "control/odmrp/extensions/mobility/mobility.h"
#include "tests/mesh/field.h"

#define SECONDS(count) MS(1000 * (count))
#define LONGEST (4 * REFRESH)
#define DRIVES 20

enum sense {
	NOTHING,
	FIXES,
	SIGNALS,
};

static struct field field;
static struct stream *stream;

/* The last node has a member. Without a sense, prediction is off. */
static void
place(uint64_t seed, const struct rover *rovers, unsigned int count, enum sense sense)
{
	struct odmrp_config config;

	odmrp_config_defaults(&config);
	config.mobility.prediction = sense != NOTHING;
	field.mesh = mesh_create(seed, count, &config);
	for (unsigned int i = 0; i < count; i++) {
		field.rovers[i] = rovers[i];
		field.rovers[i].has_fix = sense == FIXES;
		field.rovers[i].samples = sense == SIGNALS;
	}
	stream = stream_create(field.mesh, 0, seed % 2 ? IP_V4 : IP_V6, 1);
	stream_join(stream, count - 1);
}

static void
place_line(enum sense sense)
{
	static const struct rover line[] = {
		{.east = -300}, {.east = -150}, {.east = 0}, {.east = 150}, {.east = 300}};

	place(1, line, ARRAY_SIZE(line), sense);
}

static void
start(usec_t interval, usec_t duration)
{
	field_update(&field);
	stream_send(stream, MESH_MAX_PACKETS, interval);
	field_run(&field, duration);
}

/* Ends the run, and returns how many datagrams from `first` on did not reach members once. */
static unsigned int
finish(unsigned int first)
{
	unsigned int faults = 0;

	control_stop(&field.mesh->clock, &stream->timer);
	mesh_run(field.mesh, MS(10));
	assert_true(first < stream->sent);
	for (unsigned int id = 0; id < field.mesh->node_count; id++)
		faults += stream->joined[id] ? stream_faults(stream, id, first) : 0;
	mesh_destroy(field.mesh);
	return faults;
}

static uint64_t
count(enum odmrp_counter counter)
{
	return mesh_count(field.mesh, counter);
}

static struct odmrp *
engine(unsigned int node)
{
	return node_router(field.mesh->nodes[node])->odmrp;
}

static unsigned int
hops(unsigned int node)
{
	struct odmrp_session_view view;

	assert_true(odmrp_session_find(engine(node), &stream->key, &view));
	return view.hops;
}

static uint64_t
queries_in_two_minutes(void)
{
	uint64_t queries;

	start(MS(250), SECONDS(120));
	queries = count(ODMRP_QUERIES_ORIGINATED) + count(ODMRP_QUERIES_RELAYED);
	assert_int_equal(count(ODMRP_BEYOND_RANGE), 0);
	assert_int_equal(finish(0), 0);
	return queries;
}

static void
a_still_network_sends_under_a_third_of_the_queries(void **state)
{
	uint64_t queries[SIGNALS + 1];

	(void)state;
	for (enum sense sense = NOTHING; sense <= SIGNALS; sense++) {
		place_line(sense);
		queries[sense] = queries_in_two_minutes();
	}
	print_message("queries: %" PRIu64 " without, %" PRIu64 " with fixes, %" PRIu64
		      " with signals\n",
		      queries[NOTHING], queries[FIXES], queries[SIGNALS]);
	assert_true(3 * queries[FIXES] < queries[NOTHING]);
	assert_true(3 * queries[SIGNALS] < queries[NOTHING]);
}

static void
one_router_without_prediction_or_a_fix_brings_the_fixed_interval(void **state)
{
	struct odmrp_config off;
	uint64_t fixed;

	(void)state;
	odmrp_config_defaults(&off);
	place_line(NOTHING);
	fixed = queries_in_two_minutes();
	for (unsigned int odd = 0; odd < 5; odd++) {
		place_line(FIXES);
		node_configure(field.mesh->nodes[odd], &off);
		assert_int_equal(queries_in_two_minutes(), fixed);
		place_line(FIXES);
		field.rovers[odd].has_fix = false;
		assert_int_equal(queries_in_two_minutes(), fixed);
	}
}

/* The member leaves the source's range after 21.2 s, and has the relay's from 15.6 s to 25.4 s. */
static unsigned int
drive(uint64_t seed, enum sense sense)
{
	static const struct rover rovers[] = {
		{.east = 0}, {.east = 200, .north = 100}, {-210, -130, .east_mps = 20}};

	place(seed, rovers, ARRAY_SIZE(rovers), sense);
	start(MS(50), SECONDS(16));
	assert_int_equal(hops(2), 1);
	field_run(&field, MS(5100));
	assert_true(mesh_hears(field.mesh, 0, 2));
	if (sense == FIXES)
		assert_int_equal(hops(2), 2);
	field_run(&field, MS(3900));
	assert_false(mesh_hears(field.mesh, 0, 2));
	return finish(0);
}

static void
on_a_drive_the_route_changes_before_the_link_breaks(void **state)
{
	unsigned int lost[SIGNALS + 1] = {0};

	(void)state;
	for (uint64_t seed = 0; seed < DRIVES; seed++) {
		for (enum sense sense = NOTHING; sense <= SIGNALS; sense++)
			lost[sense] += drive(seed, sense);
	}
	print_message("lost in %d drives: %u without, %u with fixes, %u with signals\n", DRIVES,
		      lost[NOTHING], lost[FIXES], lost[SIGNALS]);
	assert_true(lost[NOTHING] > DRIVES * 40);
	assert_int_equal(lost[FIXES], 0);
	assert_int_equal(lost[SIGNALS], 0);
}

/* The link breaks 5 s after it sets off, early in a round that was to last 12 s. */
static void
a_router_that_sets_off_ends_a_long_round(void **state)
{
	static const struct rover rovers[] = {
		{.east = -75}, {.east = 0, .north = 50}, {.east = 75}};

	(void)state;
	for (enum sense sense = FIXES; sense <= SIGNALS; sense++) {
		for (unsigned int mover = 0; mover <= 2; mover += 2) {
			place(1, rovers, ARRAY_SIZE(rovers), sense);
			start(MS(100), SECONDS(19));
			assert_int_equal(hops(2), 1);
			field.rovers[mover].east_mps = mover == 0 ? -20 : 20;
			field_run(&field, SECONDS(7));
			assert_int_equal(hops(2), 2);
			assert_int_equal(finish(0), 0);
		}
	}
}

/* Node 3's path has long been in place when node 4, behind the same forwarders, joins. */
static void
place_second_child(void)
{
	static const struct rover rovers[] = {
		{.east = -400},
		{.east = -200},
		{.east = 0},
		{.east = 200},
		{0, 160, .north_mps = 7.5},
	};

	place(1, rovers, ARRAY_SIZE(rovers), FIXES);
	stream_leave(stream, 4);
	stream_join(stream, 3);
	start(MS(100), SECONDS(8));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 2);
}

/* Its link breaks at 12 s, so the query is due at 11 s. */
static void
a_second_childs_earlier_break_reaches_the_source(void **state)
{
	(void)state;
	place_second_child();
	stream_join(stream, 4);
	field_run(&field, MS(2900));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 2);
	field_run(&field, MS(200));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 3);
	mesh_destroy(field.mesh);
}

static void
a_lost_report_is_repeated_before_the_break(void **state)
{
	(void)state;
	place_second_child();
	stream_join(stream, 4);
	while (count(ODMRP_PREDICTION_UPDATES) == 0 && field.mesh->clock.now < SECONDS(10))
		mesh_run(field.mesh, MESH_LINK_DELAY / 2);
	field.mesh->faults.lost = 100;
	mesh_run(field.mesh, FIELD_STEP - field.mesh->clock.now % FIELD_STEP);
	field.mesh->faults.lost = 0;
	field_run(&field, SECONDS(3));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 2);
	field_run(&field, MS(700));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 3);
	mesh_destroy(field.mesh);
}

static void
a_doomed_link_with_no_other_way_costs_the_shortest_interval(void **state)
{
	static const struct rover rovers[] = {{.east = 0}, {200, .east_mps = 5}};
	struct odmrp_config config;

	(void)state;
	place(1, rovers, ARRAY_SIZE(rovers), FIXES);
	config = *odmrp_running_config(engine(1));
	config.mobility.range_m = 100;
	node_configure(field.mesh->nodes[1], &config);
	start(MS(100), MS(8500));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 9);
	assert_int_equal(finish(0), 0);
}

static void
a_stale_fix_brings_back_the_fixed_interval(void **state)
{
	uint64_t before;

	(void)state;
	place_line(FIXES);
	start(MS(100), SECONDS(16));
	field.rovers[2].has_fix = false;
	field_run(&field, SECONDS(6));
	assert_int_equal(count(ODMRP_FIXES_LOST), 1);
	before = count(ODMRP_QUERIES_ORIGINATED);
	field_run(&field, 4 * REFRESH);
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED) - before, 4);
	assert_int_equal(finish(0), 0);
}

static void
a_late_member_is_served_at_once_and_a_stopped_source_ends(void **state)
{
	unsigned int first;

	(void)state;
	place_line(FIXES);
	stream_leave(stream, 4);
	stream_join(stream, 1);
	start(MS(100), SECONDS(14));
	assert_int_equal(count(ODMRP_QUERIES_ORIGINATED), 2);
	stream_join(stream, 4);
	field_run(&field, MS(100));
	first = stream->sent;
	field_run(&field, LONGEST);
	control_stop(&field.mesh->clock, &stream->timer);
	field_run(&field, 6 * LONGEST);
	stream_assert_delivered(stream, first);
	assert_int_equal(count(ODMRP_SESSIONS_ENDED), 5);
	mesh_destroy(field.mesh);
}

static void
a_source_that_moves_in_a_long_round_is_followed(void **state)
{
	unsigned int first;

	(void)state;
	place_line(FIXES);
	start(MS(100), SECONDS(5));
	stream->node = field.mesh->nodes[2];
	stream_join(stream, 0);
	field_run(&field, MS(500));
	first = stream->sent;
	field_run(&field, 2 * LONGEST);
	assert_int_equal(finish(first), 0);
}

static void
the_interval_stays_within_the_validity_that_relays_grant(void **state)
{
	struct odmrp_config config;

	(void)state;
	place_line(FIXES);
	config = *odmrp_running_config(engine(0));
	config.mobility.max_refresh_ms = 600000;
	node_configure(field.mesh->nodes[0], &config);
	start(MS(500), SECONDS(200));
	assert_int_equal(finish(0), 0);
}

static void
a_position_passed_on_by_a_foreign_relay_is_ignored(void **state)
{
	struct odmrp_message query = {.kind = ODMRP_JOIN_QUERY};
	struct wire_sender relay = {.port = RADIO_PORT};
	struct odmrp_position_view fix;

	(void)state;
	place_line(FIXES);
	field_update(&field);
	assert_true(odmrp_position(engine(0), &fix));
	query.key = stream->key;
	query.query.hop = (struct query_hop){.has_motion = true,
					     .range_m = 250,
					     .motion = fix.motion,
					     .lifetime = {true, TIME_NEVER}};
	assert_int_equal(ip_addr_parse(&query.query.hop.sender, "10.1.0.1"), 0);
	assert_int_equal(ip_addr_parse(&relay.addr, "10.1.99.1"), 0);
	odmrp_receive(engine(1), &relay, &query);
	assert_int_equal(count(ODMRP_PATHS_PREDICTED), 0);
	relay.addr = query.query.hop.sender;
	query.seq++;
	odmrp_receive(engine(1), &relay, &query);
	assert_int_equal(count(ODMRP_PATHS_PREDICTED), 1);
	mesh_destroy(field.mesh);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_still_network_sends_under_a_third_of_the_queries),
		cmocka_unit_test(one_router_without_prediction_or_a_fix_brings_the_fixed_interval),
		cmocka_unit_test(on_a_drive_the_route_changes_before_the_link_breaks),
		cmocka_unit_test(a_router_that_sets_off_ends_a_long_round),
		cmocka_unit_test(a_second_childs_earlier_break_reaches_the_source),
		cmocka_unit_test(a_lost_report_is_repeated_before_the_break),
		cmocka_unit_test(a_doomed_link_with_no_other_way_costs_the_shortest_interval),
		cmocka_unit_test(a_stale_fix_brings_back_the_fixed_interval),
		cmocka_unit_test(a_late_member_is_served_at_once_and_a_stopped_source_ends),
		cmocka_unit_test(a_source_that_moves_in_a_long_round_is_followed),
		cmocka_unit_test(the_interval_stays_within_the_validity_that_relays_grant),
		cmocka_unit_test(a_position_passed_on_by_a_foreign_relay_is_ignored),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
