/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is the payload of a packet in the classic format. Each message that decodes is encoded
 * again and decodes to the same, and a query's data takes a hop as it would at a relay.
 */

#include "lib/forward/piggyback.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/wire/fixture.h"

#define SENDER "10.0.0.1" /* the fixture's port 0 */

static struct fixture *
relay(void)
{
	static void *fixture;
	struct wire_config config;

	if (fixture == NULL) {
		assert_int_equal(fixture_setup(&fixture), 0);
		wire_config_defaults(&config);
		config.format = WIRE_CLASSIC;
		wire_configure(((struct fixture *)fixture)->wire, &config);
		((struct fixture *)fixture)->control.ports[0].mtu = 4000;
	}
	return fixture;
}

static void
check_hop(const struct query_data *data)
{
	static const struct forward_policy policy = {
		.ports = {{.up = true, .role = PORT_MESH, .mtu = 4000}}};
	uint8_t *ip = exact_copy(data->ip, data->len);
	struct packet packet;

	if (piggyback_pass(&policy, 0, ip, data->len) != 0) {
		assert_int_equal(packet_parse(&packet, ip, data->len, data->len), VERDICT_FORWARD);
		assert_true(packet_ttl(&packet) > 0 &&
			    packet_ttl(&packet) == data->ip[IPV4_TTL] - 1);
	}
	free(ip);
}

static void
check_message(void *context, const struct wire_sender *sender, const struct odmrp_message *message)
{
	struct fixture *f = context;

	(void)sender;
	assert_int_equal(receive_between(f, SENDER, "224.0.0.109", encode(f, message)), 1);
	assert_same_message(message, &f->last);
	if (message->kind != ODMRP_JOIN_QUERY || message->query.data.len == 0)
		return;
	assert_int_equal(f->last.query.data.len, message->query.data.len);
	assert_memory_equal(f->last.query.data.ip, message->query.data.ip, message->query.data.len);
	check_hop(&message->query.data);
}

void
fuzz_one(struct input input)
{
	const struct wire_sender sender = {.addr = addr_of(SENDER)};
	const struct datagram datagram = {
		.src = sender.addr,
		.dst = addr_of("224.0.0.109"),
		.payload = input.at,
		.len = input.len,
	};

	wire_receive(relay()->wire, &sender, &datagram, check_message, relay());
}

void
fuzz_seeds(void)
{
	static const char *const seeds[] = {
		"01001e02 ef010203 89abcdef c0000201 0a000001",
		("01001e02 ef010203 89abcdef c0000201 0a000001 6afd86c0 54310a20 04e26978 00001388"
		 "45000016 00000000 20fde6e5 c0000201 ef010203 abcd"),
		"02014000 ef010203 0a000001 00000007 c0000201 c0000202 000005dc",
		"02028000 ef010203 0a000001 00000007 c0000201 c0000202 c0000203 c0000204",
	};

	for (size_t i = 0; i < ARRAY_SIZE(seeds); i++) {
		const struct bytes seed = from_hex(seeds[i]);

		fuzz_seed(seed.at, seed.len);
	}
}
