/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The wait of relayed data on a radio, with as many workers as the argument says. The test chooses
 * what they draw. On their slow clock, the longest wait outlasts the rig's patience.
 */

#include <stdlib.h>

#include <rte_cycles.h>
#include <rte_mbuf.h>

#include "tests/unit/datapath/rig.h"

#define LONGEST_US 1000000
#define SHORT_US 500

static const struct recipe relayed = {.session = 1};
static const struct recipe from_host = {.session = 2};

static atomic_uint next_draw_us;
static atomic_uint draws;
static atomic_uint draw_bound;

uint64_t chosen_draw(uint64_t bound) __asm__("__wrap_rte_rand_max");

uint64_t
chosen_draw(uint64_t bound)
{
	draw_bound = (unsigned int)bound;
	draws++;
	return next_draw_us;
}

static void
relay_to(portset_t mesh, portset_t hosts)
{
	rig_set_rule(relayed, (struct session_rule){mesh, hosts, PORT_NONE, .hold = false});
}

static int
setup(void **state)
{
	next_draw_us = LONGEST_US;
	draws = 0;
	rig_setup(state);
	rig.policy.data_jitter_us = LONGEST_US;
	rig_configure();
	relay_to(PORT_BIT(RADIO), 0);
	rig_set_rule(from_host, (struct session_rule){PORT_BIT(RADIO), 0, LAN, .hold = false});
	return 0;
}

/* Every third packet has options, and so takes the general way. */
static void
hear(uint32_t first, uint32_t count)
{
	for (uint32_t serial = first; serial < first + count; serial++) {
		struct recipe recipe = relayed;

		recipe.serial = serial;
		recipe.id = (uint16_t)(serial + 1);
		recipe.options = serial % 3 == 2;
		rig_inject(RADIO, recipe);
	}
	rig_await_verdicts();
}

static void
expect(unsigned int port, uint32_t first, uint32_t count)
{
	for (uint32_t serial = first; serial < first + count; serial++) {
		struct bytes got = rig_take(port);

		assert_int_equal(serial_of(&got), serial);
	}
}

/* If anything had left before it, this packet would not be the radio's next. */
static void
expect_a_hosts_packet_to_pass(void)
{
	struct recipe recipe = from_host;

	recipe.serial = 9999;
	rig_inject(LAN, recipe);
	expect(RADIO, recipe.serial, 1);
	assert_null(rig_try_take(RADIO));
}

static void
a_sleeping_worker_sends_when_the_wait_is_over(void **state)
{
	(void)state;
	next_draw_us = SHORT_US;
	for (uint32_t serial = 0; serial < 3; serial++) {
		uint64_t start = rte_get_timer_cycles();

		hear(serial, 1);
		expect(RADIO, serial, 1);
		/* The workers round their time down to microseconds. */
		assert_true(rte_get_timer_cycles() - start >=
			    rte_get_timer_hz() / US_PER_S * (SHORT_US - 1));
		assert_int_equal(draws, serial + 1);
	}
	assert_int_equal(draw_bound, LONGEST_US + 1);
}

static void
other_traffic_neither_waits_nor_ends_the_wait(void **state)
{
	struct bytes control = make_packet((struct recipe){.group = "224.0.0.109", .serial = 77});
	const uint8_t mac[MAC_LEN] = {1, 0, 0x5e, 0, 0, 109};

	(void)state;
	relay_to(PORT_BIT(RADIO) | PORT_BIT(WIRE), PORT_BIT(LAN));
	hear(0, 5);
	expect(WIRE, 0, 5);
	expect(LAN, 0, 5);
	assert_int_equal(datapath_send(rig.datapath, RADIO, mac, control.data, control.len), 0);
	expect(RADIO, 77, 1);
	expect_a_hosts_packet_to_pass();
	expect_a_hosts_packet_to_pass();
}

static void
a_full_queue_leaves_at_once_and_in_order(void **state)
{
	(void)state;
	for (uint32_t first = 0; first < 2 * JITTER_QUEUE_LEN; first += JITTER_QUEUE_LEN) {
		hear(first, JITTER_QUEUE_LEN - 1);
		expect_a_hosts_packet_to_pass();
		hear(first + JITTER_QUEUE_LEN - 1, 1);
		expect(RADIO, first, JITTER_QUEUE_LEN);
	}
	assert_int_equal(draws, 2);
	assert_int_equal(rig_events(EVENT_JITTER_FULL), 2);
}

static void
nothing_overtakes_when_jitter_is_turned_off(void **state)
{
	(void)state;
	hear(0, 5);
	rig.policy.data_jitter_us = 0;
	rig_configure();
	hear(5, 5);
	expect(RADIO, 0, 10);
	assert_int_equal(draws, 1);
}

static void
expect_loss_of(uint64_t frames)
{
	rig_configure();
	while (rig_tx_drops(RADIO, TX_DROP_PORT_DOWN) != frames)
		rig_wait();
	for (unsigned int link = 0; link < PORTS; link++)
		assert_null(rig_try_take(link));
}

static void
frames_for_a_port_that_has_gone_are_counted(void **state)
{
	(void)state;
	hear(0, 5);
	rig.policy.ports[RADIO].vlan = 7;
	expect_loss_of(5);
	hear(5, 2);
	rig.policy.ports[RADIO].link = WIRE;
	expect_loss_of(7);
	hear(7, 1);
	rig.policy.ports[RADIO].up = false;
	expect_loss_of(8);
}

static void
stopping_sends_what_waits(void **state)
{
	(void)state;
	rig.links[RADIO].tx_queues = (uint16_t)datapath_workers(rig.datapath);
	rig_configure();
	hear(0, 5);
	datapath_stop(rig.datapath);
	expect(RADIO, 0, 5);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, setup, rig_teardown)

int
main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		TEST(a_sleeping_worker_sends_when_the_wait_is_over),
		TEST(other_traffic_neither_waits_nor_ends_the_wait),
		TEST(a_full_queue_leaves_at_once_and_in_order),
		TEST(nothing_overtakes_when_jitter_is_turned_off),
		TEST(frames_for_a_port_that_has_gone_are_counted),
		TEST(stopping_sends_what_waits),
	};

	rig_start_eal(argc > 1 ? (unsigned int)strtoul(argv[1], NULL, 10) : 1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
