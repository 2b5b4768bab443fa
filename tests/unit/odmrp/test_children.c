/* SPDX-License-Identifier: BSD-3-Clause */

/* Join Replies that name this router (base draft, 10.2.3). */

#include <errno.h>

#include "tests/unit/odmrp/fixture.h"

static void
one_reply_is_relayed_and_a_second_child_gets_an_ack(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 7, 0);
	hear_reply(f, CHILD, 7, SELF);
	advance(f, JITTER);
	assert_int_equal(view(f).role, ODMRP_ROLE_FORWARDER);
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_int_equal(replies_to(f, SELF), 0);
	assert_false(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.leaf);

	hear_reply(f, PARENT, 7, PARENT);
	hear_reply(f, OTHER_CHILD, 7, SELF);
	advance(f, REFRESH);
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_int_equal(replies_to(f, SELF), 1);
}

static void
acks_are_rate_limited(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 7, 0);
	f->port = WIRE;
	for (unsigned int i = 0; i < 100; i++)
		hear_reply(f, CHILD, 7, SELF + 1);
	assert_int_equal(replies_to(f, SELF + 1), 4);
	assert_int_equal(counter(f, ODMRP_ACKS_LIMITED), 96);

	advance(f, ACK_TIMEOUT);
	hear_reply(f, CHILD, 7, SELF + 1);
	assert_int_equal(replies_to(f, SELF + 1), 5);
}

static void
only_this_round_and_the_last_count(void **state)
{
	struct fixture *f = *state;

	hear_reply(f, CHILD, 10, SELF);
	assert_false(has_session(f));

	for (uint32_t seq = 10; seq <= 30; seq += 10)
		hear_query(f, PARENT, seq, 0);
	hear_reply(f, CHILD, 10, SELF);
	hear_reply(f, CHILD, 29, SELF);
	hear_reply(f, CHILD, 1000, SELF);
	assert_int_equal(counter(f, ODMRP_REPLIES_STALE), 4);
	assert_int_equal(view(f).rule.mesh_out, 0);

	hear_reply(f, CHILD, 20, SELF);
	advance(f, JITTER);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_int_equal(replies_to(f, SELF), 1);
	assert_int_equal(last_sent(f, ODMRP_JOIN_REPLY)->message.seq, 20);
}

static void
a_member_that_becomes_a_forwarder_says_so(void **state)
{
	struct fixture *f = *state;

	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, 7, 0);
	advance(f, JITTER);
	assert_true(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.leaf);
	hear_reply(f, PARENT, 7, PARENT);

	hear_reply(f, CHILD, 7, SELF);
	advance(f, ALL_RETRIES);
	assert_int_equal(replies_to(f, PARENT), 2);
	assert_false(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.leaf);
}

static void
a_forwarder_about_to_expire_promises_nothing(void **state)
{
	struct fixture *f = *state;

	f->members = PORT_BIT(LAN);
	for (uint32_t round = 0; round < 3; round++) {
		hear_query(f, PARENT, round, 0);
		hear_reply(f, PARENT, round, PARENT);
		if (round == 0)
			hear_reply(f, CHILD, round, SELF);
		advance(f, REFRESH - 1);
		assert_int_equal(view(f).role, ODMRP_ROLE_FORWARDER);
		assert_int_equal(last_sent(f, ODMRP_JOIN_REPLY)->message.reply.leaf, round == 2);
	}
}

static void
each_port_forwards_for_as_long_as_it_is_asked_to(void **state)
{
	struct fixture *f = *state;

	for (uint32_t round = 0; round < 5; round++) {
		f->port = RADIO;
		hear_query(f, PARENT, round, 0);
		hear_reply(f, PARENT, round, PARENT);
		hear_reply(f, CHILD, round, SELF);
		f->port = WIRE;
		if (round == 0)
			hear_reply(f, OTHER_CHILD, round, SELF + 1);
		assert_int_equal(view(f).rule.mesh_out,
				 PORT_BIT(RADIO) | (round < 3 ? PORT_BIT(WIRE) : 0));
		advance(f, REFRESH);
	}
	/* Made, radio on, wire on, wire off: the refreshes cost the workers nothing. */
	assert_int_equal(f->rules_set, 4);
}

static void
data_goes_back_onto_the_radio_of_the_parent_but_not_its_wire(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 7, 0);
	f->port = WIRE;
	hear_reply(f, CHILD, 7, SELF + 1);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));

	f->key.group = addr_of("239.9.9.9");
	hear_query(f, PARENT, 7, 0);
	f->port = RADIO;
	hear_reply(f, CHILD, 7, SELF);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
}

static void
a_refused_rule_is_offered_again(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 7, 0);
	f->set_result = -ENOMEM;
	hear_reply(f, CHILD, 7, SELF);
	assert_int_equal(view(f).rule.mesh_out, 0);
	f->set_result = 0;
	hear_query(f, PARENT, 8, 0);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
}

static void
a_port_that_takes_a_removed_ports_number_is_not_forwarded_to(void **state)
{
	struct fixture *f = *state;

	f->port = RADIO;
	hear_query(f, PARENT, 7, 0);
	hear_reply(f, CHILD, 7, SELF);
	f->port = WIRE;
	hear_reply(f, OTHER_CHILD, 7, SELF + 1);
	set_port_up(f, WIRE, false);
	set_port_up(f, WIRE, true);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO) | PORT_BIT(WIRE));

	f->control.ports[WIRE].name = NULL;
	set_port_up(f, WIRE, false);
	f->control.ports[WIRE].name = "another";
	set_port_up(f, WIRE, true);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(one_reply_is_relayed_and_a_second_child_gets_an_ack),
		ENGINE_TEST(acks_are_rate_limited),
		ENGINE_TEST(only_this_round_and_the_last_count),
		ENGINE_TEST(a_member_that_becomes_a_forwarder_says_so),
		ENGINE_TEST(a_forwarder_about_to_expire_promises_nothing),
		ENGINE_TEST(each_port_forwards_for_as_long_as_it_is_asked_to),
		ENGINE_TEST(data_goes_back_onto_the_radio_of_the_parent_but_not_its_wire),
		ENGINE_TEST(a_refused_rule_is_offered_again),
		ENGINE_TEST(a_port_that_takes_a_removed_ports_number_is_not_forwarded_to),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
