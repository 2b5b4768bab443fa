/* SPDX-License-Identifier: BSD-3-Clause */

/* What the workers decide for unicast. */

#include <netinet/ip_icmp.h>

#include "lib/forward/forward.h"
#include "lib/forward/unicast.h"
#include "lib/packet/datagram.h"
#include "tests/unit/unit.h"

enum {
	LAN,
	RADIO,
};

static struct ip_prefix routed = {{{[10] = 0xff, 0xff, 10}}, 8};
static struct ip_prefix own = {{{[10] = 0xff, 0xff, 10, 0, 0, 1}}, 32};
static struct ip_prefix kernel = {{{[10] = 0xff, 0xff, 10, 9, 9, 9}}, 32};
static const struct forward_policy policy = {
	.ports[LAN] = {.up = true,
		       .role = PORT_HOST,
		       .mtu = 1500,
		       .mac = {2},
		       .min_ttl = 8,
		       .sources = {&routed, 1}},
	.ports[RADIO] = {.up = true, .mtu = 100, .mac = {2}, .kernel = KERNEL_BESIDE},
	.unicast = {&routed, 1},
	.own_addresses = {&own, 1},
	.kernel_addresses = {&kernel, 1},
};

struct sample {
	uint8_t bytes[256];
	struct packet packet;
};

static const struct packet *
icmp(struct sample *sample, const char *to, uint8_t ttl, const uint8_t *message, size_t len)
{
	const struct datagram datagram = {addr_of("10.0.0.2"), addr_of(to), IPPROTO_ICMP, ttl,
					  .payload = message,  .len = len};
	size_t total = (size_t)datagram_write(&datagram, sample->bytes, sizeof(sample->bytes));

	assert_int_equal(packet_parse(&sample->packet, sample->bytes, total, total),
			 DROP_NOT_MULTICAST);
	return &sample->packet;
}

static const struct packet *
echo(struct sample *sample, const char *to, uint8_t ttl, size_t len)
{
	static const uint8_t message[128] = {ICMP_ECHO};

	return icmp(sample, to, ttl, message, len);
}

static void
only_what_is_sent_to_us_and_is_not_the_kernels_is_routed(void **state)
{
	static const struct {
		const char *to;
		unsigned int port;
		uint8_t mac[MAC_LEN];
		enum verdict verdict;
	} cases[] = {
		{"10.1.0.2", RADIO, {2}, VERDICT_FORWARD},
		{"10.1.0.2", RADIO, {4}, DROP_OTHER_MAC},
		{"10.1.0.255", LAN, {0xff}, DROP_NOT_MULTICAST},
		{"10.9.9.9", RADIO, {2}, DROP_FOR_KERNEL},
		{"10.9.9.9", LAN, {2}, VERDICT_FORWARD},
		{"10.0.0.1", LAN, {2}, VERDICT_CONTROL},
		{"192.0.2.1", RADIO, {2}, DROP_FOR_KERNEL},
		{"192.0.2.1", LAN, {2}, DROP_NO_ROUTE},
		{"169.254.0.1", LAN, {2}, DROP_NOT_MULTICAST},
	};
	struct sample sample;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_int_equal(unicast_classify(&policy, cases[i].port, cases[i].mac,
						  echo(&sample, cases[i].to, 9, 8)),
				 cases[i].verdict);
}

static enum verdict
forward(unsigned int port, const struct packet *packet, const struct session_rule *rule)
{
	struct forward_outputs outputs;

	return forward_packet(&policy, port, packet, rule, NULL, NULL, &outputs);
}

static void
identical_packets_all_pass_with_only_their_ttl_changed(void **state)
{
	const struct session_rule relay = {.mesh_out = PORT_BIT(RADIO), .ingress = PORT_NONE};
	struct sample expected;
	struct sample sample;

	(void)state;
	echo(&expected, "10.1.0.2", 8, 80);
	for (int i = 0; i < 3; i++) {
		assert_int_equal(forward(RADIO, echo(&sample, "10.1.0.2", 9, 80), &relay),
				 VERDICT_FORWARD);
		assert_memory_equal(sample.bytes, expected.bytes, expected.packet.len);
	}
}

static void
a_host_port_takes_only_its_own_sources(void **state)
{
	struct session_key key = {addr_of("10.0.0.2"), addr_of("10.1.0.2")};

	(void)state;
	assert_int_equal(unicast_admit(&policy, LAN, &key, NULL), VERDICT_NEEDS_RULE);
	key.source = addr_of("192.0.2.1");
	assert_int_equal(unicast_admit(&policy, LAN, &key, NULL), DROP_SOURCE_DENIED);
	key.source = addr_of("169.254.0.1");
	assert_int_equal(unicast_admit(&policy, LAN, &key, NULL), DROP_BAD_SOURCE);
}

static void
what_cannot_go_on_is_owed_an_error(void **state)
{
	const struct session_rule source = {.mesh_out = PORT_BIT(RADIO), .ingress = LAN};
	struct sample sample;

	(void)state;
	assert_int_equal(forward(LAN, echo(&sample, "10.1.0.2", 1, 8), NULL), DROP_TTL_EXPIRED);
	assert_int_equal(forward(RADIO, echo(&sample, "10.1.0.2", 9, 8), NULL), DROP_NO_ROUTE);
	assert_int_equal(forward(RADIO, &sample.packet, &source), DROP_OWN_ECHO);
	assert_int_equal(forward(LAN, echo(&sample, "10.1.0.2", 9, 81), &source), DROP_TOO_BIG);
	assert_true(unicast_owes_error(&sample.packet, DROP_TOO_BIG));
	assert_false(unicast_owes_error(&sample.packet, DROP_SOURCE_DENIED));
	sample.bytes[IPV4_FRAGMENT + 1] = 1;
	assert_false(unicast_owes_error(&sample.packet, DROP_TOO_BIG));
}

static void
an_error_names_its_session_and_causes_no_other(void **state)
{
	uint8_t message[ICMP_MINLEN + IPV4_HEADER_LEN] = {ICMP_TIME_EXCEEDED};
	struct session_key subject;
	struct sample sample;

	(void)state;
	memcpy(message + ICMP_MINLEN, echo(&sample, "10.1.0.2", 1, 8)->ip, IPV4_HEADER_LEN);
	assert_false(unicast_error_subject(icmp(&sample, "10.0.0.3", 9, message, sizeof(message)),
					   &subject));
	assert_false(unicast_error_subject(
		icmp(&sample, "10.0.0.2", 9, message, sizeof(message) - 1), &subject));
	assert_true(unicast_error_subject(icmp(&sample, "10.0.0.2", 9, message, sizeof(message)),
					  &subject));
	assert_string_equal(ip_addr_text(&subject.group).s, "10.1.0.2");
	assert_false(unicast_owes_error(&sample.packet, DROP_NO_ROUTE));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_what_is_sent_to_us_and_is_not_the_kernels_is_routed),
		cmocka_unit_test(identical_packets_all_pass_with_only_their_ttl_changed),
		cmocka_unit_test(a_host_port_takes_only_its_own_sources),
		cmocka_unit_test(what_cannot_go_on_is_owed_an_error),
		cmocka_unit_test(an_error_names_its_session_and_causes_no_other),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
