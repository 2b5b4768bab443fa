/* SPDX-License-Identifier: BSD-3-Clause */

#include <netinet/in.h>

#include "tests/unit/wire/fixture.h"

#define QUERY_LEN 23
#define IPV4_OVERHEAD 29 /* IP, UDP and the packet header */

static void
send_queries(struct fixture *f, unsigned int port, enum ip_family family, unsigned int count)
{
	struct odmrp_message query = example(ODMRP_JOIN_QUERY, family);

	for (query.seq = 1; query.seq <= count; query.seq++)
		wire_send(f->wire, port, &query);
}

static void
assert_sent(const struct sent *sent, unsigned int port, const char *src, const char *dst)
{
	assert_int_equal(sent->port, port);
	assert_string_equal(ip_addr_text(&sent->datagram.src).s, src);
	assert_string_equal(ip_addr_text(&sent->datagram.dst).s, dst);
	assert_int_equal(sent->datagram.protocol, IPPROTO_UDP);
	assert_int_equal(sent->datagram.ttl, 1);
	assert_int_equal(sent->datagram.src_port, 269);
	assert_int_equal(sent->datagram.dst_port, 269);
}

static void
each_port_and_family_has_its_own_packet(void **state)
{
	struct fixture *f = *state;

	send_queries(f, 0, IP_V4, 1);
	send_queries(f, 0, IP_V6, 4);
	send_queries(f, 1, IP_V4, 3);
	send_queries(f, 0, IP_V4, 1);
	assert_int_equal(f->sent_count, 0);
	wire_flush(f->wire);
	wire_flush(f->wire);

	assert_int_equal(f->sent_count, 3);
	assert_sent(&f->sent[0], 0, "10.0.0.1", "224.0.0.109");
	assert_sent(&f->sent[2], 1, "10.0.1.1", "224.0.0.109");
	assert_sent(&f->sent[1], 0, "fe80::1", "ff02::6d");
	assert_int_equal(receive(f, IP_V4, &f->sent[0].payload), 2);
	assert_int_equal(receive(f, IP_V4, &f->sent[2].payload), 3);
	assert_int_equal(receive(f, IP_V6, &f->sent[1].payload), 4);
}

static void
packets_fill_the_mtu_in_order(void **state)
{
	struct fixture *f = *state;

	for (unsigned int short_by = 0; short_by <= 1; short_by++) {
		unsigned int fit = 50 - short_by;

		f->sent_count = 0;
		f->control.ports[0].mtu = IPV4_OVERHEAD + 50 * QUERY_LEN - short_by;
		send_queries(f, 0, IP_V4, 2 * fit + 1);
		wire_flush(f->wire);
		assert_int_equal(f->sent_count, 3);
		for (unsigned int i = 0; i < 3; i++) {
			assert_int_equal(receive(f, IP_V4, &f->sent[i].payload), i < 2 ? fit : 1);
			assert_int_equal(f->last.seq, i < 2 ? (i + 1) * fit : 2 * fit + 1);
		}
	}
	assert_int_equal(counter(f, WIRE_TX_PACKETS), 6);
	assert_int_equal(counter(f, WIRE_TX_MESSAGES), 200);
	assert_int_equal(counter(f, WIRE_TX_BYTES), 6 * IPV4_OVERHEAD + 200 * QUERY_LEN);
}

static void
a_unicast_reply_shares_a_frame_only_with_its_like(void **state)
{
	struct odmrp_message reply = example(ODMRP_JOIN_REPLY, IP_V4);
	const char *macs[] = {"020000000000", "000000000000", "020000000001"};
	const unsigned int messages[] = {2, 3, 1};
	struct fixture *f = *state;

	reply.reply.unicast = true;
	reply.reply.next_hop_mac[0] = 2;
	for (unsigned int i = 0; i < 3; i++) {
		reply.reply.next_hop_mac[5] = i / 2;
		wire_send(f->wire, 0, &reply);
		send_queries(f, 0, IP_V4, 1);
	}
	wire_flush(f->wire);

	assert_int_equal(f->sent_count, 3);
	for (unsigned int i = 0; i < 3; i++) {
		assert_sent(&f->sent[i], 0, "10.0.0.1", "224.0.0.109");
		assert_hex(f->sent[i].mac, MAC_LEN, macs[i]);
		assert_int_equal(receive(f, IP_V4, &f->sent[i].payload), messages[i]);
	}
}

static void
a_port_that_cannot_send_counts_why(void **state)
{
	struct fixture *f = *state;

	f->control.ports[0].up = false;
	send_queries(f, 0, IP_V4, 2);
	f->control.ports[1].addr[IP_V6] = (struct ip_addr){0};
	send_queries(f, 1, IP_V6, 3);
	f->control.ports[1].mtu = 0;
	send_queries(f, 1, IP_V4, 1);
	f->control.ports[1].mtu = IPV4_OVERHEAD + QUERY_LEN - 1;
	send_queries(f, 1, IP_V4, 3);
	wire_flush(f->wire);

	assert_int_equal(f->sent_count, 0);
	assert_int_equal(counter(f, WIRE_TX_PORT_DOWN), 2);
	assert_int_equal(counter(f, WIRE_TX_NO_ADDRESS), 3);
	assert_int_equal(counter(f, WIRE_TX_TOO_BIG), 4);
	assert_int_equal(counter(f, WIRE_TX_MESSAGES), 0);
}

static void
a_new_address_is_used_at_once(void **state)
{
	struct fixture *f = *state;

	send_queries(f, 0, IP_V4, 1);
	wire_flush(f->wire);
	f->control.ports[0].addr[IP_V4] = addr_of("10.0.0.7");
	send_queries(f, 0, IP_V4, 1);
	wire_flush(f->wire);
	assert_sent(&f->sent[1], 0, "10.0.0.7", "224.0.0.109");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		WIRE_TEST(each_port_and_family_has_its_own_packet),
		WIRE_TEST(packets_fill_the_mtu_in_order),
		WIRE_TEST(a_unicast_reply_shares_a_frame_only_with_its_like),
		WIRE_TEST(a_port_that_cannot_send_counts_why),
		WIRE_TEST(a_new_address_is_used_at_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
