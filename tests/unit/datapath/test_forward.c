/* SPDX-License-Identifier: BSD-3-Clause */

/* The forwarding decision, as a plain function. */

#include "lib/packet/bytes.h"
#include "tests/unit/datapath/packets.h"

#define MESH (PORT_BIT(RADIO) | PORT_BIT(WIRE))
#define HOSTS (PORT_BIT(LAN) | PORT_BIT(OTHER_LAN))

static const struct session_rule source = {MESH, HOSTS, LAN, .hold = false};
static const struct session_rule relay = {MESH, HOSTS, PORT_NONE, .hold = false};
static const struct recipe usual = {.id = 1};

static struct forward_policy policy;
static struct dpd dpd;
static struct dpd_flow flow;
/* Of the latest packet. */
static struct bytes bytes;
static struct packet packet;
static struct forward_outputs outputs;

static int
setup(void **state)
{
	(void)state;
	policy = usual_policy();
	dpd_flow_init(&flow, 0xfff0);
	return dpd_init(&dpd, 64, 1);
}

static int
teardown(void **state)
{
	(void)state;
	dpd_free(&dpd);
	return 0;
}

static enum verdict
forward_bytes(unsigned int port, const struct bytes *received, const struct session_rule *rule)
{
	bytes = *received;
	assert_int_equal(packet_parse(&packet, bytes.data, bytes.len, bytes.len), VERDICT_FORWARD);
	return forward_packet(&policy, port, &packet, rule, &flow, &dpd, &outputs);
}

static enum verdict
forward(unsigned int port, struct recipe recipe, const struct session_rule *rule)
{
	struct bytes received = make_packet(recipe);

	return forward_bytes(port, &received, rule);
}

static struct bytes
copy_for(unsigned int port)
{
	struct bytes copy;

	assert_true(outputs.ports & PORT_BIT(port));
	copy.len = forward_copy(&packet, &outputs, port, copy.data);
	return copy;
}

static void
only_a_radio_sends_back_where_a_packet_came_from(void **state)
{
	(void)state;
	forward(LAN, usual, &source);
	assert_int_equal(outputs.ports, MESH | PORT_BIT(OTHER_LAN));
	forward(RADIO, (struct recipe){.id = 2}, &relay);
	assert_int_equal(outputs.ports, MESH | HOSTS);
	forward(WIRE, (struct recipe){.id = 3}, &relay);
	assert_int_equal(outputs.ports, PORT_BIT(RADIO) | HOSTS);
}

static void
only_what_is_relayed_onto_a_radio_waits(void **state)
{
	static const struct session_rule unicast = {PORT_BIT(RADIO), .ingress = PORT_NONE};

	(void)state;
	forward(RADIO, usual, &relay);
	assert_int_equal(outputs.jitter, 0);
	policy.data_jitter_us = 1;
	forward(RADIO, (struct recipe){.id = 2}, &relay);
	assert_int_equal(outputs.jitter, PORT_BIT(RADIO));
	forward(WIRE, (struct recipe){.id = 3}, &relay);
	assert_int_equal(outputs.jitter, PORT_BIT(RADIO));
	forward(LAN, usual, &source);
	assert_int_equal(outputs.jitter, 0);

	bytes = make_packet((struct recipe){.group = "10.9.0.1"});
	packet_parse(&packet, bytes.data, bytes.len, bytes.len);
	forward_packet(&policy, WIRE, &packet, &unicast, &flow, &dpd, &outputs);
	assert_int_equal(outputs.ports, PORT_BIT(RADIO));
	assert_int_equal(outputs.jitter, 0);
}

static void
the_rule_decides_what_is_taken_in(void **state)
{
	struct ip_prefix flood;

	(void)state;
	assert_int_equal(forward(LAN, usual, NULL), VERDICT_NEEDS_RULE);
	assert_int_equal(forward(LAN, usual, &relay), VERDICT_NEEDS_RULE);
	assert_int_equal(forward(OTHER_LAN, usual, &source), VERDICT_NEEDS_RULE);
	assert_int_equal(forward(LAN, usual, &(struct session_rule){MESH, 0, LAN, .hold = true}),
			 VERDICT_HOLD);
	assert_int_equal(forward(LAN, usual, &(struct session_rule){.ingress = LAN}),
			 DROP_NO_RECEIVER);
	assert_int_equal(forward(RADIO, usual, &source), DROP_OWN_ECHO);
	assert_int_equal(forward(RADIO, usual, NULL), DROP_NO_SESSION);
	policy.flood = one_prefix(&flood, "239.129.0.0/16");
	assert_int_equal(forward(RADIO, usual, NULL), VERDICT_NEEDS_RULE);
}

static void
the_ports_policy_decides_too(void **state)
{
	struct ip_prefix prefixes[2];

	(void)state;
	assert_int_equal(forward(LAN, (struct recipe){.source = "192.0.2.1"}, NULL),
			 DROP_SOURCE_DENIED);
	assert_int_equal(forward(RADIO, (struct recipe){.source = "169.254.0.1"}, NULL),
			 DROP_BAD_SOURCE);
	assert_int_equal(forward(LAN, (struct recipe){IP_V6, .source = "10.0.0.1"}, NULL),
			 DROP_BAD_SOURCE);
	policy.ports[OTHER_LAN].designated[IP_V4] = false;
	assert_int_equal(forward(OTHER_LAN, usual, NULL), DROP_NOT_DESIGNATED);

	policy.ports[WIRE].allow_groups = one_prefix(&prefixes[0], "239.129.0.0/30");
	policy.ports[WIRE].deny_groups = one_prefix(&prefixes[1], "239.129.0.1");
	for (uint16_t session = 0; session < 5; session++) {
		struct recipe recipe = {.session = session};
		bool open = session != 1 && session != 4;

		assert_int_equal(forward(WIRE, recipe, &relay),
				 open ? VERDICT_FORWARD : DROP_GROUP_DENIED);
		assert_int_equal(
			forward(LAN, recipe,
				&(struct session_rule){PORT_BIT(WIRE), 0, LAN, .hold = false}),
			open ? VERDICT_FORWARD : DROP_GROUP_DENIED);
	}
}

static void
a_port_can_raise_a_low_ttl(void **state)
{
	(void)state;
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		policy.ports[LAN].min_ttl = 0;
		assert_int_equal(forward(LAN, (struct recipe){family, .ttl = 1}, NULL),
				 DROP_LOW_TTL);
		policy.ports[LAN].min_ttl = 8;
		assert_int_equal(forward(LAN, (struct recipe){family, .ttl = 1}, &source),
				 VERDICT_FORWARD);
		assert_int_equal(packet_ttl(&packet), 7);
		forward(LAN, (struct recipe){family, .ttl = 20}, &source);
		assert_int_equal(packet_ttl(&packet), 19);
	}
}

static void
a_low_ttl_shadows_no_better_copy_and_members_get_one(void **state)
{
	(void)state;
	assert_int_equal(forward(RADIO, (struct recipe){.id = 1, .ttl = 1}, &relay),
			 DROP_TTL_EXPIRED);
	assert_int_equal(forward(RADIO, (struct recipe){.id = 1, .ttl = 2}, &relay),
			 VERDICT_FORWARD);
	assert_int_equal(outputs.ports, MESH | HOSTS);
	assert_int_equal(forward(RADIO, (struct recipe){.id = 1, .ttl = 30}, &relay),
			 VERDICT_FORWARD);
	assert_int_equal(outputs.ports, MESH);
	/* Both have hops to spare, so the better one is not worth the air time. */
	assert_int_equal(forward(RADIO, (struct recipe){.id = 1, .ttl = 31}, &relay),
			 DROP_DUPLICATE);
}

static void
identical_datagrams_cross_the_mesh_unchanged(void **state)
{
	static const struct recipe recipes[] = {
		{IP_V4, .dont_fragment = true},
		{IP_V4, .options = true, .protocol = IPPROTO_ESP},
		{IP_V6, .len = 1492},
		{IP_V6, .options = true},
	};

	(void)state;
	for (size_t i = 0; i < 100 * ARRAY_SIZE(recipes); i++) {
		struct bytes sent = make_packet(recipes[i / 100]);
		struct bytes copy;
		struct dpd_flow at_ingress;

		forward_bytes(LAN, &sent, &source);
		copy = copy_for(RADIO);
		at_ingress = flow;
		assert_int_equal(forward_bytes(RADIO, &copy, &relay), VERDICT_FORWARD);
		copy = copy_for(LAN);
		assert_delivered(&copy, &sent, 2);
		copy = copy_for(WIRE);
		assert_int_equal(forward_bytes(WIRE, &copy, &relay), DROP_DUPLICATE);
		flow = at_ingress;
	}
}

static void
fragments_and_what_ipsec_covers_are_not_numbered(void **state)
{
	static const struct recipe recipes[] = {
		{IP_V4, .id = 9, .more_fragments = true},
		{IP_V4, .id = 9, .fragment_offset = 80},
		{IP_V4, .id = 9, .protocol = IPPROTO_AH},
		{IP_V6, .more_fragments = true},
		{IP_V6, .protocol = IPPROTO_AH},
		{IP_V6, .protocol = IPPROTO_ESP},
		{IP_V6, .len = 1493},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(recipes); i++) {
		struct bytes sent = make_packet(recipes[i]);
		struct bytes copy;

		forward_bytes(LAN, &sent, &source);
		copy = copy_for(RADIO);
		assert_delivered(&copy, &sent, 1);
		assert_memory_equal(copy.data, sent.data, IPV4_FRAGMENT);
	}
}

static void
numbers_keep_clear_of_zero_and_of_the_senders_fragments(void **state)
{
	(void)state;
	forward(LAN, (struct recipe){.id = 600, .more_fragments = true}, &source);
	for (int i = 0; i < 200; i++) {
		forward(LAN, usual, &source);
		assert_int_not_equal(get_be16(bytes.data + IPV4_ID), 0);
		assert_not_in_range(get_be16(bytes.data + IPV4_ID), 101, 1099);
	}
}

static void
a_narrower_port_gets_the_packet_without_its_tag(void **state)
{
	struct recipe tagged = {IP_V6, .len = 1280, .tagged = true};
	struct bytes sent = make_packet((struct recipe){IP_V6, .len = 1280});
	struct bytes copy;

	(void)state;
	policy.ports[WIRE].mtu = 1280;
	forward(RADIO, tagged, &relay);
	copy = copy_for(WIRE);
	assert_delivered(&copy, &sent, 1);
	assert_int_equal(copy_for(RADIO).len, 1280 + TAG_LEN);

	tagged.len++;
	forward(RADIO, tagged, &relay);
	assert_int_equal(outputs.too_big, PORT_BIT(WIRE));
	assert_int_equal(outputs.ports, PORT_BIT(RADIO) | HOSTS);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int
main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(only_a_radio_sends_back_where_a_packet_came_from),
		TEST(only_what_is_relayed_onto_a_radio_waits),
		TEST(the_rule_decides_what_is_taken_in),
		TEST(the_ports_policy_decides_too),
		TEST(a_port_can_raise_a_low_ttl),
		TEST(a_low_ttl_shadows_no_better_copy_and_members_get_one),
		TEST(identical_datagrams_cross_the_mesh_unchanged),
		TEST(fragments_and_what_ipsec_covers_are_not_numbered),
		TEST(numbers_keep_clear_of_zero_and_of_the_senders_fragments),
		TEST(a_narrower_port_gets_the_packet_without_its_tag),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
