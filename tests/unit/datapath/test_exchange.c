/* SPDX-License-Identifier: BSD-3-Clause */

/* What passes between one worker and the control core. */

#include <errno.h>
#include <poll.h>

#include "tests/unit/datapath/rig.h"

static void
control_packets_go_up_and_out(void **state)
{
	struct recipe query = {IP_V6,		"fe80::1", "ff02::6d",
			       .udp_port = 269, .ttl = 1,  .len = 3000};
	struct pollfd event = {datapath_event_fd(rig.datapath), POLLIN, 0};
	struct bytes sent;
	struct bytes got;
	uint8_t mac[MAC_LEN];
	struct session_key key = key_of(query);

	(void)state;
	rig.policy.ports[RADIO].vlan = 7;
	rig.policy.ports[RADIO].mtu = 3000;
	rig_configure();
	assert_int_equal(poll(&event, 1, 0), 0);
	sent = rig_inject(RADIO, query);
	assert_int_equal(poll(&event, 1, 20000), 1);
	rig_poll();
	assert_int_equal(poll(&event, 1, 0), 0);
	assert_int_equal(rig.upcalls.port, RADIO);
	assert_delivered(&rig.upcalls.packet, &sent, 0);

	ip_group_mac(&key.group, mac);
	assert_int_equal(datapath_send(rig.datapath, RADIO, mac, sent.data, sent.len), 0);
	got = rig_take(RADIO);
	assert_delivered(&got, &sent, 0);
	assert_int_equal(datapath_send(rig.datapath, WIRE, mac, sent.data, sent.len), -EMSGSIZE);
	assert_int_equal(datapath_send(rig.datapath, PORTS, mac, sent.data, 100), -ENETDOWN);
}

static void
what_was_sent_before_a_stop_leaves(void **state)
{
	struct bytes packet = make_packet((struct recipe){.family = IP_V4});
	struct traffic_stats stats;

	(void)state;
	for (int i = 0; i < 1000; i++)
		datapath_send(rig.datapath, LAN, neighbour_mac, packet.data, packet.len);
	datapath_stop(rig.datapath);
	datapath_port_stats(rig.datapath, LAN, &stats);
	assert_int_equal(stats.tx_packets, 1000);
}

static void
a_flood_of_reports_does_not_starve_odmrp(void **state)
{
	(void)state;
	for (int i = 0; i < 3000; i++)
		rig_inject(LAN, (struct recipe){.protocol = IPPROTO_IGMP});
	assert_in_range(rig_verdicts(DROP_CONTROL_FULL), 1, 2000);
	rig_inject(RADIO, (struct recipe){.group = "224.0.0.109", .udp_port = 269});
	rig_settle();
	rig_poll();
	assert_int_equal(rig.upcalls.odmrp_packets, 1);
}

static void
low_ttls_are_sampled(void **state)
{
	struct session_key key = key_of((struct recipe){.family = IP_V6});

	(void)state;
	for (int i = 0; i < 1000; i++)
		rig_inject(LAN, (struct recipe){IP_V6, .ttl = 1});
	assert_int_equal(rig_verdicts(DROP_LOW_TTL), 1000);
	rig_poll();
	assert_in_range(rig.upcalls.refusals, 1, 250);
	assert_int_equal(rig.upcalls.reason, DROP_LOW_TTL);
	assert_memory_equal(&rig.upcalls.key, &key, sizeof(key));
	assert_int_equal(rig.upcalls.first_packets, 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(control_packets_go_up_and_out),
		RIG_TEST(what_was_sent_before_a_stop_leaves),
		RIG_TEST(a_flood_of_reports_does_not_starve_odmrp),
		RIG_TEST(low_ttls_are_sampled),
	};

	rig_start_eal(1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
