/* SPDX-License-Identifier: BSD-3-Clause */

/* Sources on our own host ports (base draft, 10.1.2, 10.3 and 14). */

#include "control/odmrp/seq.h"
#include "tests/unit/odmrp/fixture.h"

static uint32_t
start_source(struct fixture *f)
{
	odmrp_first_data(f->odmrp, LAN, &f->key, NULL);
	advance(f, JITTER);
	return last_sent(f, ODMRP_JOIN_QUERY)->message.seq;
}

static void
the_query_names_the_host_and_each_source_counts_for_itself(void **state)
{
	struct fixture *f = *state;
	uint32_t seq = start_source(f);
	const struct odmrp_message *sent = &last_sent(f, ODMRP_JOIN_QUERY)->message;
	const struct session_key first = f->key;

	assert_memory_equal(&sent->key, &f->key, sizeof(f->key));
	assert_true(sent->query.has_hop_count && sent->query.hop_count == 0);
	assert_true(sent->query.has_hop_limit && sent->query.hop_limit == 32);
	assert_int_equal(sent->query.validity, 3 * REFRESH);

	f->key.source = addr_of("192.0.2.2");
	start_source(f);
	f->key = (struct session_key){first.source, addr_of("239.9.9.9")};
	assert_int_equal(start_source(f), seq_add(&f->config, seq, 1));
}

static void
the_source_acknowledges_and_awaits_nothing(void **state)
{
	struct fixture *f = *state;
	uint32_t seq = start_source(f);

	hear_query(f, CHILD, seq, 1);
	hear_reply(f, CHILD, seq, SELF);
	advance(f, REFRESH / 2);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, RADIO), 1);
	assert_int_equal(count_sent(f, ODMRP_JOIN_REPLY, ANY_PORT), 1);
	assert_int_equal(replies_to(f, SELF), 1);
	assert_false(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.leaf);
}

static void
first_packets_are_held_beyond_the_first_reply(void **state)
{
	struct fixture *f = *state;

	hear_reply(f, CHILD, start_source(f), SELF);
	advance(f, HOLD / 2);
	f->port = WIRE;
	hear_reply(f, OTHER_CHILD, view(f).seq, SELF + 1);
	advance(f, HOLD / 2 - 1);
	assert_true(view(f).rule.hold);
	advance(f, 1);
	assert_false(view(f).rule.hold);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));
	assert_int_equal(view(f).rule.ingress, LAN);
}

static void
with_no_one_to_serve_the_query_is_repeated_once_and_the_wait_is_bounded(void **state)
{
	struct fixture *f = *state;

	f->members = PORT_BIT(LAN);
	start_source(f);
	advance(f, 5 * HOLD - JITTER - 1);
	assert_true(view(f).rule.hold);
	advance(f, 1);
	assert_false(view(f).rule.hold);
	assert_int_equal(view(f).rule.mesh_out, 0);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, RADIO), 2);
}

static void
a_late_reply_gets_a_full_wait_and_held_packets_are_not_silence(void **state)
{
	struct fixture *f = *state;

	f->config.refresh_interval_ms = 100;
	configure(f);
	start_source(f);
	advance(f, 4 * HOLD + HOLD / 2);
	hear_reply(f, CHILD, view(f).seq, SELF);
	advance(f, HOLD - 1);
	assert_true(view(f).rule.hold);
	advance(f, 1);
	assert_false(view(f).rule.hold);
	assert_int_equal(view(f).role, ODMRP_ROLE_SOURCE);
}

static void
without_a_reply_only_local_members_are_served(void **state)
{
	struct fixture *f = *state;

	f->members = PORT_BIT(OTHER_LAN);
	start_source(f);
	advance(f, HOLD);
	assert_false(view(f).rule.hold);
	assert_int_equal(view(f).rule.mesh_out, 0);
	assert_int_equal(view(f).rule.host_out, PORT_BIT(OTHER_LAN));
}

static void
with_no_mesh_port_hosts_are_served_at_once(void **state)
{
	struct fixture *f = *state;

	set_port_up(f, RADIO, false);
	set_port_up(f, WIRE, false);
	f->members = PORT_BIT(OTHER_LAN);
	odmrp_first_data(f->odmrp, LAN, &f->key, NULL);
	assert_false(view(f).rule.hold);
	for (f->packets = 1; f->packets < 10; f->packets++)
		advance(f, REFRESH);
	assert_int_equal(view(f).rule.host_out, PORT_BIT(OTHER_LAN));
	assert_int_equal(f->rules_set, 1);
}

static void
refreshes_come_just_within_the_interval_until_the_source_is_idle(void **state)
{
	struct fixture *f = *state;

	set_port_up(f, WIRE, false);
	f->members = PORT_BIT(OTHER_LAN);
	start_source(f);
	for (unsigned int i = 0; i < 50; i++) {
		f->packets++;
		advance(f, REFRESH);
	}
	for (unsigned int i = 1; i < f->sent_count; i++)
		assert_in_range(f->sent[i].at - f->sent[i - 1].at, REFRESH - 3 * JITTER, REFRESH);

	f->sent_count = 0;
	advance(f, 2 * REFRESH);
	assert_int_equal(f->sent_count, 1);
	assert_int_equal(view(f).rule.ingress, PORT_NONE);
	advance(f, 3 * REFRESH);
	assert_int_equal(f->sent_count, 1);
	assert_false(has_session(f));
}

static void
sessions_that_began_close_together_are_refreshed_together(void **state)
{
	struct fixture *f = *state;
	unsigned int instants = 0;

	f->members = PORT_BIT(OTHER_LAN);
	set_port_up(f, RADIO, false);
	for (unsigned int i = 0; i < 100; i++) {
		f->key.group.bytes[15] = i;
		odmrp_first_data(f->odmrp, LAN, &f->key, NULL);
		advance(f, JITTER / 100);
	}
	advance(f, REFRESH);
	assert_int_equal(f->sent_count, 200);
	for (unsigned int i = 100; i < 200; i++)
		instants += f->sent[i].at != f->sent[i - 1].at;
	assert_in_range(instants, 1, 2);
}

static void
a_source_may_move_to_another_port(void **state)
{
	struct fixture *f = *state;

	hear_reply(f, CHILD, start_source(f), SELF);
	advance(f, HOLD);
	odmrp_first_data(f->odmrp, OTHER_LAN, &f->key, NULL);
	assert_int_equal(view(f).rule.ingress, OTHER_LAN);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
	assert_false(view(f).rule.hold);
}

static void
a_source_that_arrives_outbids_its_last_router(void **state)
{
	struct fixture *f = *state;

	for (uint32_t seq = 0; seq <= UINT16_MAX; seq += 8192) {
		f->key.source.bytes[15]++;
		hear_query(f, PARENT, seq, 0);
		assert_true(seq_is_newer(&f->config, start_source(f), seq));
	}
}

static void
a_released_source_goes_quiet_but_still_acknowledges(void **state)
{
	struct fixture *f = *state;
	uint32_t seq = start_source(f);

	odmrp_release_sources(f->odmrp, LAN, IP_V6);
	odmrp_release_sources(f->odmrp, OTHER_LAN, IP_V4);
	assert_int_equal(view(f).role, ODMRP_ROLE_SOURCE);
	odmrp_release_sources(f->odmrp, LAN, IP_V4);
	assert_int_equal(view(f).rule.ingress, PORT_NONE);
	assert_false(view(f).rule.hold);

	f->sent_count = 0;
	hear_query(f, CHILD, seq, 1);
	advance(f, 2 * REFRESH);
	hear_reply(f, CHILD, seq, SELF);
	advance(f, JITTER);
	assert_int_equal(f->sent_count, 1);
	assert_int_equal(replies_to(f, SELF), 1);
}

static void
a_group_may_become_flooded_and_cease_to_be(void **state)
{
	struct fixture *f = *state;
	struct ip_prefix groups = {f->key.group, 16};

	start_source(f);
	f->config.flood = (struct prefix_list){&groups, 1};
	configure(f);
	assert_false(has_session(f));

	odmrp_first_data(f->odmrp, WIRE, &f->key, NULL);
	hear_query(f, PARENT, 7, 0);
	assert_int_equal(counter(f, ODMRP_FOR_FLOODED), 1);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));
	assert_int_equal(view(f).rule.ingress, PORT_NONE);
	set_port_up(f, RADIO, false);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(WIRE));

	f->config.flood.count = 0;
	configure(f);
	assert_false(has_session(f));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(the_query_names_the_host_and_each_source_counts_for_itself),
		ENGINE_TEST(the_source_acknowledges_and_awaits_nothing),
		ENGINE_TEST(first_packets_are_held_beyond_the_first_reply),
		ENGINE_TEST(
			with_no_one_to_serve_the_query_is_repeated_once_and_the_wait_is_bounded),
		ENGINE_TEST(a_late_reply_gets_a_full_wait_and_held_packets_are_not_silence),
		ENGINE_TEST(without_a_reply_only_local_members_are_served),
		ENGINE_TEST(with_no_mesh_port_hosts_are_served_at_once),
		ENGINE_TEST(refreshes_come_just_within_the_interval_until_the_source_is_idle),
		ENGINE_TEST(sessions_that_began_close_together_are_refreshed_together),
		ENGINE_TEST(a_source_may_move_to_another_port),
		ENGINE_TEST(a_source_that_arrives_outbids_its_last_router),
		ENGINE_TEST(a_released_source_goes_quiet_but_still_acknowledges),
		ENGINE_TEST(a_group_may_become_flooded_and_cease_to_be),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
