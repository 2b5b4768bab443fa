/* SPDX-License-Identifier: BSD-3-Clause */

/* First packets: held while their session has no rule or its mesh is forming. */

#include <rte_cycles.h>

#include "tests/unit/datapath/rig.h"

#define CAPACITY 1024

static const struct recipe usual;
static const struct session_rule to_radio = {.mesh_out = PORT_BIT(RADIO), .ingress = LAN};

static void
inject_serials(unsigned int port, uint32_t first, uint32_t end)
{
	for (uint32_t serial = first; serial < end; serial++)
		rig_inject(port, (struct recipe){.serial = serial});
}

static void
assert_serials(unsigned int port, uint32_t first, uint32_t end)
{
	for (uint32_t serial = first; serial < end; serial++) {
		struct bytes got = rig_take(port);

		assert_int_equal(serial_of(&got), serial);
	}
}

static void
first_packets_wait_and_then_leave_in_order(void **state)
{
	struct session_key key = key_of(usual);
	struct session_rule forming = to_radio;

	(void)state;
	inject_serials(LAN, 0, 50);
	rig_settle();
	rig_poll();
	assert_in_range(rig.upcalls.first_packets, 1, 8);
	assert_int_equal(rig.upcalls.port, LAN);
	assert_memory_equal(&rig.upcalls.key, &key, sizeof(key));

	forming.hold = true;
	rig_set_rule(usual, forming);
	inject_serials(LAN, 50, 100);
	rig_settle();
	assert_int_equal(rig_held(), 100);
	assert_null(rig_try_take(RADIO));

	rig_set_rule(usual, to_radio);
	inject_serials(LAN, 100, 2000);
	assert_serials(RADIO, 0, 2000);
	assert_int_equal(rig_held(), 0);
}

static void
a_first_packet_that_a_query_took_goes_only_to_hosts(void **state)
{
	struct session_rule rule = to_radio;
	struct bytes first;

	(void)state;
	rig.policy.piggyback = true;
	rig_configure();
	first = rig_inject(LAN, usual);
	inject_serials(LAN, 1, 5);
	rig_settle();
	rig_poll();
	assert_int_equal(rig.upcalls.packet.len, first.len);
	assert_memory_equal(rig.upcalls.packet.data, first.data, first.len);

	rule.host_out = PORT_BIT(OTHER_LAN);
	rule.piggybacked = true;
	rig_set_rule(usual, rule);
	assert_serials(RADIO, 1, 5);
	assert_serials(OTHER_LAN, 0, 5);
}

static void
a_packet_from_a_query_goes_only_to_hosts_and_once(void **state)
{
	const struct session_rule rule = {PORT_BIT(WIRE), PORT_BIT(LAN), .ingress = PORT_NONE};
	const struct recipe numbered = {.id = 7};
	const struct bytes packet = make_packet(numbered);

	(void)state;
	rig_set_rule(numbered, rule);
	for (int i = 0; i < 2; i++) {
		assert_int_equal(datapath_deliver(rig.datapath, RADIO, packet.data, packet.len), 0);
		rig.injected++;
	}
	rig_settle();
	assert_serials(LAN, 0, 1);
	assert_int_equal(rig_verdicts(DROP_DUPLICATE), 1);
	assert_null(rig_try_take(WIRE));
}

/* Only a lower bound on the time, which a loaded machine cannot break. */
static void
a_backlog_leaves_at_a_pace(void **state)
{
	uint64_t start;

	(void)state;
	inject_serials(LAN, 0, 200);
	rig_settle();
	start = rte_get_timer_cycles();
	rig_set_rule(usual, to_radio);
	assert_serials(RADIO, 0, 200);
	assert_true(rte_get_timer_cycles() - start > rte_get_timer_hz() / 20);
}

static void
with_no_rule_the_worker_asks_again_and_then_gives_up(void **state)
{
	(void)state;
	inject_serials(LAN, 0, 10);
	rig_settle();
	while (rig_held() > 0)
		rig_wait();
	assert_int_equal(rig_verdicts(DROP_HOLD_EXPIRED), 10);
	rig_poll();
	assert_in_range(rig.upcalls.first_packets, 2, 20);
}

static void
with_no_reply_nothing_is_sent(void **state)
{
	(void)state;
	inject_serials(LAN, 0, 10);
	rig_set_rule(usual, (struct session_rule){.ingress = LAN});
	while (rig_verdicts(DROP_NO_RECEIVER) < 10)
		rig_wait();
	assert_null(rig_try_take(RADIO));
}

static void
one_session_cannot_take_all_the_room(void **state)
{
	(void)state;
	inject_serials(LAN, 0, CAPACITY);
	assert_int_equal(rig_verdicts(DROP_HOLD_FULL), CAPACITY / 2);
	rig_inject(LAN, (struct recipe){.session = 1});
	rig_set_rule((struct recipe){.session = 1}, to_radio);
	assert_serials(RADIO, 0, 1);
}

static void
a_session_with_no_room_still_gets_its_rule(void **state)
{
	struct session_key key = key_of(usual);

	(void)state;
	for (uint16_t session = 1; session <= 2; session++) {
		rig_set_rule((struct recipe){.session = session},
			     (struct session_rule){.ingress = LAN, .hold = true});
		for (int i = 0; i < CAPACITY / 2; i++)
			rig_inject(LAN, (struct recipe){.session = session});
	}
	inject_serials(LAN, 0, 1000);
	assert_int_equal(rig_verdicts(DROP_HOLD_FULL), 1000);
	rig_poll();
	assert_in_range(rig.upcalls.first_packets, 1, 20);
	assert_memory_equal(&rig.upcalls.key, &key, sizeof(key));
}

static void
a_moved_source_asks_for_a_rule_and_delays_no_other(void **state)
{
	(void)state;
	rig_set_rule(usual, to_radio);
	inject_serials(LAN, 0, 5);
	assert_serials(RADIO, 0, 5);
	inject_serials(OTHER_LAN, 100, 150);
	rig_settle();
	rig_poll();
	assert_int_equal(rig.upcalls.port, OTHER_LAN);
	inject_serials(LAN, 5, 10);
	assert_serials(RADIO, 5, 10);

	rig_set_rule(usual, (struct session_rule){PORT_BIT(RADIO), 0, OTHER_LAN, .hold = false});
	inject_serials(OTHER_LAN, 150, 200);
	assert_serials(RADIO, 100, 200);
}

static void
a_flooded_group_asks_for_a_rule_from_the_mesh(void **state)
{
	static struct ip_prefix flood; /* the rig keeps the policy until its teardown */

	(void)state;
	rig.policy.flood = one_prefix(&flood, "239.129.0.0/16");
	rig_configure();
	rig_inject(RADIO, (struct recipe){.id = 7});
	rig_inject(WIRE, (struct recipe){.id = 7});
	rig_settle();
	rig_poll();
	assert_in_range(rig.upcalls.first_packets, 2, 16);
	rig_set_rule(usual, (struct session_rule){0, PORT_BIT(LAN), PORT_NONE, .hold = false});
	assert_serials(LAN, 0, 1);
	while (rig_verdicts(DROP_DUPLICATE) == 0)
		rig_wait();
	assert_null(rig_try_take(LAN));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(first_packets_wait_and_then_leave_in_order),
		RIG_TEST(a_first_packet_that_a_query_took_goes_only_to_hosts),
		RIG_TEST(a_packet_from_a_query_goes_only_to_hosts_and_once),
		RIG_TEST(a_backlog_leaves_at_a_pace),
		RIG_TEST(with_no_rule_the_worker_asks_again_and_then_gives_up),
		RIG_TEST(with_no_reply_nothing_is_sent),
		RIG_TEST(one_session_cannot_take_all_the_room),
		RIG_TEST(a_session_with_no_room_still_gets_its_rule),
		RIG_TEST(a_moved_source_asks_for_a_rule_and_delays_no_other),
		RIG_TEST(a_flooded_group_asks_for_a_rule_from_the_mesh),
	};

	rig_start_eal(1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
