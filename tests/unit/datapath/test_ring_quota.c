/* SPDX-License-Identifier: BSD-3-Clause */

/* Floods of control packets, while the control core takes none. */

#include "lib/packet/bytes.h"
#include "tests/unit/datapath/rig.h"

#define FLOOD 3000

/* Returns how many found room. */
static uint64_t
offer(unsigned int port, unsigned int count, unsigned int first_sender, unsigned int senders)
{
	struct bytes packet = make_packet((struct recipe){.group = "224.0.0.109", .udp_port = 269});
	struct bytes frame = rig_frame(&packet, 0);
	uint64_t before = rig_verdicts(VERDICT_CONTROL);

	for (unsigned int i = 0; i < count; i++) {
		put_be16(frame.data + ETHER_SRC + 2, (uint16_t)(first_sender + i % senders));
		rig_inject_frame(port, 0, &frame);
	}
	rig_settle();
	return rig_verdicts(VERDICT_CONTROL) - before;
}

static void
a_flood_leaves_room_for_other_senders(void **state)
{
	uint64_t taken = offer(RADIO, FLOOD, 0, 1);

	(void)state;
	assert_in_range(taken, 1300, 1400);
	assert_int_equal(rig_verdicts(DROP_CONTROL_FULL), FLOOD - taken);
	assert_int_equal(offer(RADIO, 300, 2, 1), 300);
}

static void
a_flood_from_many_senders_leaves_room_for_other_ports(void **state)
{
	(void)state;
	assert_in_range(offer(RADIO, FLOOD, 1, FLOOD), 1900, 2000);
	assert_int_equal(offer(WIRE, 50, 1, 1), 50);
}

static void
a_share_comes_back_as_the_ring_empties(void **state)
{
	uint64_t taken = offer(RADIO, FLOOD, 0, 1);

	(void)state;
	while (rig.upcalls.odmrp_packets < taken)
		rig_poll();
	assert_int_equal(offer(RADIO, FLOOD, 0, 1), taken);
}

static void
note_port(void *context, unsigned int port, const uint8_t src_mac[MAC_LEN], const uint8_t *packet,
	  size_t len)
{
	(void)src_mac, (void)packet, (void)len;
	*(portset_t *)context |= PORT_BIT(port);
}

static void
a_quiet_sender_does_not_wait_behind_a_flood(void **state)
{
	const struct datapath_handlers handlers = {.control_packet = note_port};
	portset_t heard = 0;

	(void)state;
	offer(RADIO, FLOOD, 0, 1);
	offer(WIRE, 1, 0, 1);
	datapath_poll(rig.datapath, &handlers, &heard);
	assert_int_equal(heard, PORT_BIT(RADIO) | PORT_BIT(WIRE));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_flood_leaves_room_for_other_senders),
		RIG_TEST(a_flood_from_many_senders_leaves_room_for_other_ports),
		RIG_TEST(a_share_comes_back_as_the_ring_empties),
		RIG_TEST(a_quiet_sender_does_not_wait_behind_a_flood),
	};

	rig_start_eal(1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
