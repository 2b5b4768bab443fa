/* SPDX-License-Identifier: BSD-3-Clause */

/* One worker, and frames of every kind. */

#include <errno.h>

#include <rte_mbuf.h>

#include "lib/packet/bytes.h"
#include "lib/packet/checksum.h"
#include "tests/unit/datapath/rig.h"

#define ALL_BUT_LAN (PORT_BIT(OTHER_LAN) | PORT_BIT(RADIO) | PORT_BIT(WIRE))

static const struct recipe ipv4 = {.family = IP_V4};
static const struct session_rule to_radio = {.mesh_out = PORT_BIT(RADIO), .ingress = LAN};
static const struct session_rule to_all = {
	.mesh_out = PORT_BIT(RADIO) | PORT_BIT(WIRE),
	.host_out = PORT_BIT(LAN) | PORT_BIT(OTHER_LAN),
	.ingress = LAN,
};

static void
padding_is_cut_off(void **state)
{
	struct bytes sent = make_packet((struct recipe){.len = 32});
	struct bytes frame = rig_frame(&sent, 0);

	(void)state;
	rig_set_rule(ipv4, to_radio);
	for (frame.len = 60; frame.len < 5000; frame.len *= 3) {
		struct bytes got;

		rig_inject_frame(LAN, 0, &frame);
		got = rig_take(RADIO);
		assert_delivered(&got, &sent, 1);
	}
}

static void
frames_that_are_not_data_get_their_reason(void **state)
{
	struct bytes packet = make_packet(ipv4);
	struct bytes frame = rig_frame(&packet, 0);

	(void)state;
	rig_set_rule(ipv4, to_radio);
	rig_assert_forwards(LAN, ipv4, RADIO);
	memcpy(frame.data + ETHER_SRC, rig.policy.ports[WIRE].mac, MAC_LEN);
	rig_inject_frame(LAN, 0, &frame);
	assert_int_equal(rig_verdicts(DROP_REFLECTED), 1);

	frame = rig_frame(&packet, 0);
	put_be16(frame.data + ETHER_TYPE, 0x0806);
	rig_inject_frame(LAN, 0, &frame);
	rig_inject(LAN, (struct recipe){.group = "10.0.0.2"});
	assert_int_equal(rig_verdicts(DROP_NOT_MULTICAST), 2);

	put_be16(frame.data + ETHER_TYPE, ETHER_TYPE_IPV6);
	rig_inject_frame(LAN, 0, &frame);
	frame = rig_frame(&packet, 0);
	for (frame.len = 1; frame.len <= 100; frame.len++)
		rig_inject_frame(LAN, 0, &frame);
	assert_int_equal(rig_verdicts(DROP_MALFORMED), 101);

	rig.policy.ports[LAN].up = false;
	rig_configure();
	rig_inject(LAN, ipv4);
	assert_int_equal(rig_verdicts(DROP_PORT_DOWN), 1);
	assert_int_equal(rig_verdicts(VERDICT_FORWARD), 1);
}

static void
vlans_on_one_link_stay_apart(void **state)
{
	struct bytes packet = make_packet(ipv4);
	struct bytes frame = rig_frame(&packet, 30);

	(void)state;
	rig.policy.ports[LAN].vlan = 10;
	rig.policy.ports[WIRE].vlan = 20;
	rig.policy.ports[WIRE].link = LAN;
	rig_configure();
	rig_set_rule(ipv4, (struct session_rule){PORT_BIT(WIRE), 0, LAN, .hold = false});
	for (int i = 0; i < 3; i++)
		rig_assert_forwards(LAN, ipv4, WIRE);
	rig_inject(WIRE, ipv4);
	assert_int_equal(rig_verdicts(DROP_OWN_ECHO), 1);

	rig_inject_frame(LAN, 0, &frame);
	rig_inject_frame(OTHER_LAN, 0, &frame);
	frame = rig_frame(&packet, 0);
	rig_inject_frame(LAN, 0, &frame);
	assert_int_equal(rig_verdicts(DROP_UNKNOWN_VLAN), 3);

	/* A tag that carries only a priority counts as none. */
	rig_set_rule(ipv4, (struct session_rule){PORT_BIT(RADIO), 0, OTHER_LAN, .hold = false});
	frame = rig_frame(&packet, 0xa000);
	rig_inject_frame(OTHER_LAN, 0, &frame);
	frame = rig_take(RADIO);
	assert_delivered(&frame, &packet, 1);
}

static void
ports_share_one_payload(void **state)
{
	(void)state;
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		struct recipe recipe = {.family = family, .len = 1400};
		struct rte_mbuf *frames[PORTS];
		struct bytes sent;
		struct bytes got;
		unsigned int port;

		rig_set_rule(recipe, to_all);
		sent = rig_inject(LAN, recipe);
		PORTSET_FOREACH(port, ALL_BUT_LAN) {
			frames[port] = rig_take_mbuf(port);
			assert_non_null(frames[port]->next);
			assert_ptr_equal(frames[port]->next, frames[OTHER_LAN]->next);
		}
		got = rig_unwrap(OTHER_LAN, frames[OTHER_LAN]);
		assert_delivered(&got, &sent, 1);
		sent = rig_unwrap(RADIO, frames[RADIO]);
		got = rig_unwrap(WIRE, frames[WIRE]);
		assert_int_equal(got.len, family == IP_V4 ? 1400 : 1400 + TAG_LEN);
		assert_memory_equal(got.data, sent.data, got.len);
	}
	assert_int_equal(rig_events(EVENT_PAYLOAD_COPIED), 0);
}

/* Takes fragments until the last, and returns the packet that they make. */
static struct bytes
reassemble(unsigned int port)
{
	struct bytes whole = {IPV4_HEADER_LEN, {0}};
	uint16_t field;

	do {
		struct bytes piece = rig_take(port);

		field = get_be16(piece.data + IPV4_FRAGMENT);
		assert_true(ipv4_plain_checksum_ok(piece.data));
		assert_in_range(piece.len, IPV4_HEADER_LEN + 1, rig.policy.ports[port].mtu);
		assert_int_equal(get_be16(piece.data + IPV4_LENGTH), piece.len);
		assert_int_equal(IPV4_HEADER_LEN + (field & IPV4_OFFSET_MASK) * 8, whole.len);
		piece.len -= IPV4_HEADER_LEN;
		if (field & IPV4_MORE)
			assert_int_equal(piece.len & (piece.len - 1), 0);
		memcpy(whole.data, piece.data, IPV4_HEADER_LEN);
		memcpy(whole.data + whole.len, piece.data + IPV4_HEADER_LEN, piece.len);
		whole.len += piece.len;
	} while (field & IPV4_MORE);
	put_be16(whole.data + IPV4_LENGTH, (uint16_t)whole.len);
	put_be16(whole.data + IPV4_FRAGMENT, 0);
	mend_ipv4_checksum(&whole);
	return whole;
}

static void
jumbo_frames_meet_narrower_ports(void **state)
{
	struct recipe jumbo = {.len = 9000};
	struct bytes sent;
	struct bytes got;

	(void)state;
	rig.policy.ports[OTHER_LAN].mtu = 9000;
	rig.policy.ports[RADIO].mtu = 576;
	rig.policy.ports[WIRE].mtu = 9000;
	rig.links[OTHER_LAN].multi_segment = false;
	rig_configure();
	rig_set_rule(jumbo, to_all);

	sent = rig_inject(LAN, jumbo);
	got = rig_take(WIRE);
	assert_delivered(&got, &sent, 1);
	got = reassemble(RADIO);
	assert_delivered(&got, &sent, 1);
	got = reassemble(OTHER_LAN);
	assert_delivered(&got, &sent, 1);
	assert_int_equal(rig_events(EVENT_FRAGMENTED), 2);

	jumbo.dont_fragment = true;
	rig_assert_forwards(LAN, jumbo, WIRE);
	assert_int_equal(rig_tx_drops(RADIO, TX_DROP_TOO_BIG), 1);
	rig_poll();
	assert_int_equal(rig.upcalls.too_big_for, PORT_BIT(OTHER_LAN));
	assert_int_equal(rig.upcalls.refusals, 0);
	rig_set_rule(jumbo, to_radio);
	rig_inject(LAN, jumbo);
	assert_int_equal(rig_verdicts(DROP_TOO_BIG), 1);
	assert_null(rig_try_take(RADIO));
}

static void
unfinished_checksums_are_finished(void **state)
{
	static const struct recipe recipes[] = {
		{IP_V4, .len = 101}, {IP_V4, .len = 101, .options = true},  {IP_V4, .len = 8999},
		{IP_V6, .len = 101}, {IP_V6, .len = 5000, .options = true},
	};

	(void)state;
	rig.links[LAN].unfinished_checksums = true;
	rig.policy.ports[OTHER_LAN].mtu = 9000;
	rig_configure();
	for (size_t i = 0; i < ARRAY_SIZE(recipes); i++) {
		struct session_key key = key_of(recipes[i]);
		struct bytes right = make_packet(recipes[i]);
		struct bytes bytes = right;
		struct packet packet;

		rig_set_rule(recipes[i],
			     (struct session_rule){0, PORT_BIT(OTHER_LAN), LAN, .hold = false});
		rig_assert_forwards(LAN, recipes[i], OTHER_LAN);
		packet_parse(&packet, bytes.data, bytes.len, bytes.len);
		put_be16(bytes.data + packet.transport + UDP_CHECKSUM,
			 (uint16_t)checksum_pseudo(&key.source, &key.group, IPPROTO_UDP,
						   bytes.len - packet.transport));
		bytes = rig_frame(&bytes, 0);
		rig_inject_frame(LAN, 0, &bytes);
		bytes = rig_take(OTHER_LAN);
		assert_delivered(&bytes, &right, 1);
	}
	assert_int_equal(rig_events(EVENT_CHECKSUM_FINISHED), ARRAY_SIZE(recipes));
}

static void
a_stuck_port_stalls_no_other(void **state)
{
	struct recipe large = {.len = 1000};

	(void)state;
	rig.queues[RADIO][0].stuck = true;
	rig_set_rule(large, (struct session_rule){PORT_BIT(RADIO) | PORT_BIT(WIRE), 0, LAN,
						  .hold = false});
	for (int i = 0; i < 100; i++)
		rig_assert_forwards(LAN, large, WIRE);
	assert_int_equal(rig_tx_drops(RADIO, TX_DROP_FULL), 100);
	rig.queues[RADIO][0].stuck = false;
	rig_assert_forwards(LAN, large, RADIO);
}

static void
exhausted_buffers_are_counted_and_come_back(void **state)
{
	struct rte_mempool *pool = datapath_pool(rig.datapath, 0);
	struct rte_mbuf *hoard = rte_pktmbuf_alloc(pool);
	struct bytes packet = make_packet(ipv4);
	struct rte_mbuf *more;

	(void)state;
	while ((more = rte_pktmbuf_alloc(pool)) != NULL) {
		more->next = hoard;
		hoard = more;
	}
	rig.policy.ports[WIRE].mtu = 576;
	rig_configure();
	rig_set_rule(ipv4, to_all);
	rig_inject(LAN, ipv4);
	rig_inject(LAN, (struct recipe){.len = 1000});
	assert_int_equal(datapath_send(rig.datapath, WIRE, neighbour_mac, packet.data, packet.len),
			 -ENOBUFS);
	assert_int_equal(rig_tx_drops(RADIO, TX_DROP_NO_BUFFER), 2);
	assert_int_equal(rig_tx_drops(WIRE, TX_DROP_NO_BUFFER), 3);
	rte_pktmbuf_free(hoard);
	rig_assert_forwards(LAN, ipv4, WIRE);
}

static void
without_hugepages_buffers_still_have_an_address_for_dma(void **state)
{
	struct rte_mempool *pool = datapath_pool(rig.datapath, 0);
	struct rte_mbuf *mbuf = rte_pktmbuf_alloc(pool);

	(void)state;
	assert_int_equal(pool->populated_size, pool->size);
	assert_int_equal(rte_mbuf_iova_get(mbuf), (uintptr_t)mbuf->buf_addr);
	rte_pktmbuf_free(mbuf);
}

static void
a_link_that_cannot_wake_the_worker_is_still_polled(void **state)
{
	uint64_t sleeps;

	(void)state;
	rig.links[LAN].queues[0].wake_fd = -1;
	rig_set_rule(ipv4, to_radio);
	sleeps = rig_events(EVENT_SLEEP);
	for (struct datapath_stats stats = {0}; stats.events[EVENT_SLEEP] < sleeps + 10; rig_wait())
		datapath_stats(rig.datapath, &stats);
	rig_assert_forwards(LAN, ipv4, RADIO);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(padding_is_cut_off),
		RIG_TEST(frames_that_are_not_data_get_their_reason),
		RIG_TEST(vlans_on_one_link_stay_apart),
		RIG_TEST(ports_share_one_payload),
		RIG_TEST(jumbo_frames_meet_narrower_ports),
		RIG_TEST(unfinished_checksums_are_finished),
		RIG_TEST(a_stuck_port_stalls_no_other),
		RIG_TEST(exhausted_buffers_are_counted_and_come_back),
		RIG_TEST(without_hugepages_buffers_still_have_an_address_for_dma),
		RIG_TEST(a_link_that_cannot_wake_the_worker_is_still_polled),
	};

	rig_start_eal(1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
