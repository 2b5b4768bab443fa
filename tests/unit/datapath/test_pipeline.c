/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Whatever shortcuts and vectors the pipeline takes, it gives random traffic the same verdicts and
 * bytes as the plain forwarding decision. The argument is the widest vector to use, in bits.
 */

#include <stdlib.h>

#include "lib/packet/bytes.h"
#include "tests/unit/datapath/rig.h"

#define SESSIONS 24
#define ROUNDS 250
#define PACKETS_A_ROUND 48

static struct model {
	struct dpd dpd;
	struct session_rule rules[SESSIONS];
	struct dpd_flow flows[SESSIONS];
	uint64_t verdicts[VERDICT_COUNT];
	/* What each port should send in this round, for each session in order. */
	struct bytes expected[PORTS][PACKETS_A_ROUND];
	unsigned int expected_count[PORTS];
} model;

static bool
one_in(unsigned int n)
{
	return next_random() % n == 0;
}

static struct recipe
session_recipe(unsigned int session)
{
	return (struct recipe){.family = session % 2, .session = (uint16_t)session};
}

static void
set_random_rules(void)
{
	for (unsigned int session = 0; session < SESSIONS; session++) {
		portset_t out = one_in(3) ? next_random() : PORT_BIT(next_random() % PORTS);

		model.rules[session] = (struct session_rule){
			.mesh_out = out & (PORT_BIT(RADIO) | PORT_BIT(WIRE)),
			.host_out = out & (PORT_BIT(LAN) | PORT_BIT(OTHER_LAN)),
			.ingress = session < SESSIONS / 2 ? LAN : PORT_NONE,
		};
		rig_set_rule(session_recipe(session), model.rules[session]);
	}
}

static struct recipe
random_recipe(unsigned int port, uint32_t serial)
{
	static const uint16_t lengths[] = {64,	 64,   64,   100,  400, 1280,
					   1300, 1395, 1400, 1500, 3000};
	static const uint8_t protocols[] = {IPPROTO_AH, IPPROTO_ESP, IPPROTO_PIM};
	struct recipe recipe =
		session_recipe(next_random() % (port == LAN ? SESSIONS / 2 : SESSIONS));

	recipe.serial = serial;
	recipe.id = one_in(10) ? 0 : (uint16_t)serial;
	recipe.len = lengths[next_random() % ARRAY_SIZE(lengths)];
	recipe.dont_fragment = recipe.len > 1280;
	recipe.protocol = one_in(8) ? protocols[next_random() % ARRAY_SIZE(protocols)] : 0;
	recipe.options = one_in(8);
	recipe.more_fragments = one_in(10);
	recipe.tagged =
		recipe.family == IP_V6 && !recipe.more_fragments && one_in(8) == (port == LAN);
	recipe.id += recipe.tagged && recipe.id == 0 ? (uint16_t)serial : 0;
	return recipe;
}

static void
predict(unsigned int port, struct bytes *bytes, unsigned int session)
{
	struct forward_outputs outputs;
	struct packet packet;
	enum verdict verdict = packet_parse(&packet, bytes->data, bytes->len, bytes->len);
	unsigned int out;

	if (verdict == VERDICT_FORWARD)
		verdict = forward_packet(datapath_policy(rig.datapath), port, &packet,
					 &model.rules[session], &model.flows[session], &model.dpd,
					 &outputs);
	model.verdicts[verdict]++;
	PORTSET_FOREACH(out, verdict == VERDICT_FORWARD ? outputs.ports : 0) {
		struct bytes *copy = &model.expected[out][model.expected_count[out]++];

		copy->len = forward_copy(&packet, &outputs, out, copy->data);
	}
}

static bool
same_session(struct bytes *a, struct bytes *b)
{
	struct packet first = {a->data, .flags = a->data[0] >> 4 == 6 ? PACKET_IPV6 : 0};
	struct packet second = {b->data, .flags = b->data[0] >> 4 == 6 ? PACKET_IPV6 : 0};
	struct session_key keys[] = {packet_key(&first), packet_key(&second)};

	return memcmp(&keys[0], &keys[1], sizeof(*keys)) == 0;
}

/* The ingress starts its numbers at random, so there the model takes the worker's word. */
static void
check_port(unsigned int port, bool numbered_here)
{
	for (unsigned int i = 0; i < model.expected_count[port]; i++) {
		struct bytes got = rig_take(port);
		struct bytes *expected = model.expected[port];
		struct packet packet;

		while (expected->len == 0 || !same_session(expected, &got))
			assert_true(++expected < model.expected[port] + model.expected_count[port]);
		assert_int_equal(packet_parse(&packet, got.data, got.len, got.len),
				 VERDICT_FORWARD);
		if (numbered_here && packet.tag != 0)
			memcpy(expected->data + packet.tag + 3, got.data + packet.tag + 3, 3);
		assert_delivered(&got, expected, 0);
		if (!numbered_here || packet.flags != 0)
			assert_memory_equal(got.data, expected->data, got.len);
		expected->len = 0;
	}
	model.expected_count[port] = 0;
}

static void
play_round(unsigned int port, uint32_t *serial)
{
	struct recipe recipe = random_recipe(port, ++*serial);

	for (int i = 0; i < PACKETS_A_ROUND; i++) {
		struct bytes bytes;

		if (!one_in(3))
			recipe = random_recipe(port, ++*serial);
		recipe.ttl = (uint8_t)(one_in(4) ? 1 + next_random() % 4 : 32);
		bytes = rig_inject(port, recipe);
		predict(port, &bytes, recipe.session);
	}
	for (unsigned int out = 0; out < PORTS; out++)
		check_port(out, port == LAN);
	rig_settle();
}

static void
the_pipeline_agrees_with_the_plain_decision(void **state)
{
	static const unsigned int inputs[] = {LAN, RADIO, WIRE};
	uint32_t serial = 0;

	(void)state;
	assert_int_equal(dpd_init(&model.dpd, 256, 1), 0);
	rig.policy.ports[RADIO].mtu = 1400;
	rig.policy.ports[WIRE].mtu = 4000;
	rig.policy.ports[WIRE].vlan = 5;
	rig.links[RADIO].multi_segment = false;
	for (int round = 0; round < ROUNDS; round++) {
		rig.policy.ports[LAN].min_ttl = one_in(2) ? 3 : 0;
		rig_configure();
		set_random_rules();
		play_round(inputs[next_random() % ARRAY_SIZE(inputs)], &serial);
	}
	for (enum verdict verdict = 0; verdict < VERDICT_COUNT; verdict++)
		assert_int_equal(rig_verdicts(verdict), model.verdicts[verdict]);
	for (unsigned int port = 0; port < PORTS; port++)
		assert_null(rig_try_take(port));
	assert_true(model.verdicts[VERDICT_FORWARD] > 1000 && model.verdicts[DROP_DUPLICATE] > 100);
	dpd_free(&model.dpd);
}

int
main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {RIG_TEST(the_pipeline_agrees_with_the_plain_decision)};

	rig_start_eal(1, argc > 1 ? (unsigned int)strtoul(argv[1], NULL, 10) : 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
