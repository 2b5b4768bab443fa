/* SPDX-License-Identifier: BSD-3-Clause */

/* Rules and policies that change under one worker. */

#include <errno.h>

#include "tests/unit/datapath/rig.h"

static const struct recipe ipv4 = {.family = IP_V4};
static const struct session_rule to_radio = {.mesh_out = PORT_BIT(RADIO), .ingress = LAN};
static const struct session_rule to_wire = {.mesh_out = PORT_BIT(WIRE), .ingress = LAN};

static void
counters_and_numbers_survive_a_new_rule(void **state)
{
	struct session_key key = key_of(ipv4);
	struct session_stats session;
	struct traffic_stats port;
	uint16_t step;

	(void)state;
	rig_set_rule(ipv4, to_radio);
	rig_inject(LAN, ipv4);
	step = get_be16(rig_take(RADIO).data + IPV4_ID);
	rig_set_rule(ipv4, to_wire);
	rig_inject(LAN, ipv4);
	step = get_be16(rig_take(WIRE).data + IPV4_ID) - step;
	assert_in_range(step, 1, 2);
	rig_settle();
	assert_int_equal(datapath_session_stats(rig.datapath, &key, &session), 0);
	assert_int_equal(session.packets, 2);
	assert_int_equal(session.bytes, 200);
	datapath_port_stats(rig.datapath, LAN, &port);
	assert_int_equal(port.rx_bytes, 228);
	datapath_port_stats(rig.datapath, WIRE, &port);
	assert_int_equal(port.tx_packets, 1);
	assert_int_equal(port.tx_bytes, 114);

	datapath_session_remove(rig.datapath, &key);
	assert_int_equal(datapath_session_stats(rig.datapath, &key, &session), -ENOENT);
	rig_inject(RADIO, ipv4);
	assert_int_equal(rig_verdicts(DROP_NO_SESSION), 1);
}

/* Or else its neighbours would take what it sends next for copies of what it sent before. */
static void
a_session_made_anew_numbers_from_somewhere_else(void **state)
{
	struct session_key key = key_of(ipv4);
	uint16_t ones = 0;
	uint16_t zeros = 0;

	(void)state;
	for (int i = 0; i < 64; i++) {
		uint16_t id;

		rig_set_rule(ipv4, to_radio);
		rig_inject(LAN, ipv4);
		id = get_be16(rig_take(RADIO).data + IPV4_ID);
		ones |= id;
		zeros |= (uint16_t)~id;
		datapath_session_remove(rig.datapath, &key);
	}
	assert_int_equal(ones & zeros, UINT16_MAX);
}

static void
a_full_table_refuses_only_newcomers(void **state)
{
	struct session_key key = key_of((struct recipe){.session = 1024});

	(void)state;
	for (uint16_t i = 0; i < 1024; i++)
		rig_set_rule((struct recipe){.session = i}, to_wire);
	assert_int_equal(datapath_session_set(rig.datapath, &key, &to_radio), -ENOSPC);
	for (uint16_t i = 0; i < 1024; i++) {
		rig_set_rule((struct recipe){.session = i}, to_radio);
		rig_inject(LAN, (struct recipe){.session = i});
	}
	assert_int_equal(rig_verdicts(VERDICT_FORWARD), 1024);
	assert_null(rig_try_take(WIRE));
}

static void
a_new_policy_reaches_running_sessions(void **state)
{
	static struct ip_prefix denied; /* the rig keeps the policy until its teardown */

	(void)state;
	rig_set_rule(ipv4, to_radio);
	rig_assert_forwards(LAN, ipv4, RADIO);
	rig.policy.ports[LAN].deny_groups = one_prefix(&denied, "239.0.0.0/8");
	rig_configure();
	rig_inject(LAN, ipv4);
	assert_int_equal(rig_verdicts(DROP_GROUP_DENIED), 1);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(counters_and_numbers_survive_a_new_rule),
		RIG_TEST(a_session_made_anew_numbers_from_somewhere_else),
		RIG_TEST(a_full_table_refuses_only_newcomers),
		RIG_TEST(a_new_policy_reaches_running_sessions),
	};

	rig_start_eal(1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
