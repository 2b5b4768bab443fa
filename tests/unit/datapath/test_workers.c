/* SPDX-License-Identifier: BSD-3-Clause */

/* Several workers, as many as the argument says, on links with many queues and with one. */

#include <stdlib.h>

#include <rte_thash.h>

#include "lib/datapath/rss.h"
#include "tests/unit/datapath/rig.h"

#define SESSIONS 64
#define ROUNDS 40

static unsigned int workers;

static struct recipe
packet_of(unsigned int session, uint32_t serial)
{
	return (struct recipe){
		.family = session % 2,
		.session = (uint16_t)session,
		.id = (uint16_t)(serial + 1),
		.tagged = session % 2 == IP_V6,
		.serial = session << 16 | serial,
	};
}

static void
inject_on(unsigned int link, unsigned int queue, struct recipe recipe)
{
	struct bytes packet = make_packet(recipe);
	struct bytes frame = rig_frame(&packet, 0);

	rig_inject_frame(link, queue, &frame);
}

/* The radio has a queue for each worker, the wire one, and the LAN `lan_queues`. */
static int
setup(unsigned int lan_queues)
{
	rig_open(&(struct datapath_config){1024, 256, 1024, 4096});
	rig.links[RADIO].rx_queues = (uint16_t)workers;
	rig.links[LAN].tx_queues = (uint16_t)lan_queues;
	rig_configure();
	for (unsigned int session = 0; session < SESSIONS; session++)
		rig_set_rule(packet_of(session, 0),
			     (struct session_rule){0, PORT_BIT(LAN), PORT_NONE, .hold = false});
	return 0;
}

static int
setup_one_tx_queue(void **state)
{
	(void)state;
	return setup(1);
}

static int
setup_one_tx_queue_short(void **state)
{
	(void)state;
	return setup(workers - 1);
}

static int
setup_all_tx_queues(void **state)
{
	(void)state;
	return setup(workers);
}

static void
take_in_order(uint32_t next[SESSIONS], unsigned int count)
{
	while (count-- > 0) {
		struct bytes got = rig_take(LAN);
		uint32_t serial = serial_of(&got);

		assert_int_equal(serial & UINT16_MAX, next[serial >> 16]++);
	}
}

static void
copies_on_any_port_and_queue_are_dropped_and_order_is_kept(void **state)
{
	uint32_t next[SESSIONS] = {0};
	struct datapath_stats stats;

	(void)state;
	for (uint32_t serial = 0; serial < ROUNDS; serial++) {
		for (unsigned int session = 0; session < SESSIONS; session++) {
			inject_on(WIRE, 0, packet_of(session, serial));
			for (unsigned int queue = 0; queue < workers; queue++)
				inject_on(RADIO, queue, packet_of(session, serial));
		}
		/* Several packets of a session are under way at once, but no ring can fill. */
		if (serial % 4 == 3) {
			take_in_order(next, 4 * SESSIONS);
			rig_settle();
		}
	}
	assert_int_equal(rig_verdicts(DROP_DUPLICATE), ROUNDS * SESSIONS * workers);
	assert_null(rig_try_take(LAN));
	for (unsigned int i = 0; i < workers; i++) {
		datapath_worker_stats(rig.datapath, i, &stats);
		assert_true(stats.traffic.verdicts[VERDICT_FORWARD] > 0);
		assert_int_equal(rig.queues[LAN][i].senders[1], 0);
	}
}

/* As a device picks it, by DPDK's own model of one. */
static unsigned int
rss_queue_of(struct recipe recipe)
{
	struct session_key key = key_of(recipe);
	size_t words = ip_family_len(recipe.family) / 4;
	uint32_t tuple[8];
	uint32_t secret[RSS_KEY_LEN / 4];

	memcpy(secret, rss_key, sizeof(secret));
	for (size_t i = 0; i < words; i++) {
		tuple[i] = get_be32(ip_addr_wire(&key.source) + 4 * i);
		tuple[words + i] = get_be32(ip_addr_wire(&key.group) + 4 * i);
	}
	return rss_queue(rte_softrss(tuple, 2 * (uint32_t)words, (uint8_t *)secret) % 512, workers);
}

static void
a_device_with_rss_needs_no_hand_off(void **state)
{
	uint32_t next[SESSIONS] = {0};

	(void)state;
	for (unsigned int session = 0; session < SESSIONS; session++)
		inject_on(RADIO, rss_queue_of(packet_of(session, 0)), packet_of(session, 0));
	take_in_order(next, SESSIONS);
	assert_int_equal(rig_events(EVENT_HANDED_OFF), 0);
}

static void
first_packets_wait_at_their_owner(void **state)
{
	uint32_t next[SESSIONS] = {0};

	(void)state;
	for (uint32_t serial = 0; serial < 8; serial++)
		for (unsigned int session = 0; session < SESSIONS; session++)
			inject_on(OTHER_LAN, 0, packet_of(session, serial));
	rig_settle();
	rig_poll();
	assert_true(rig.upcalls.first_packets >= SESSIONS);
	for (unsigned int session = 0; session < SESSIONS; session++) {
		rig_set_rule(packet_of(session, 0),
			     (struct session_rule){0, PORT_BIT(LAN), OTHER_LAN, .hold = false});
		inject_on(OTHER_LAN, 0, packet_of(session, 8));
	}
	take_in_order(next, 9 * SESSIONS);
}

int
main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(
			copies_on_any_port_and_queue_are_dropped_and_order_is_kept,
			setup_one_tx_queue_short, rig_teardown),
		cmocka_unit_test_setup_teardown(a_device_with_rss_needs_no_hand_off,
						setup_all_tx_queues, rig_teardown),
		cmocka_unit_test_setup_teardown(first_packets_wait_at_their_owner,
						setup_one_tx_queue, rig_teardown),
	};

	workers = argc > 1 ? (unsigned int)strtoul(argv[1], NULL, 10) : 2;
	rig_start_eal(workers, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
