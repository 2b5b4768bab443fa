/* SPDX-License-Identifier: BSD-3-Clause */

/* Our Join Replies and their acknowledgement (base draft, 10.2.5 and 11), with no extension. */

#include "tests/unit/odmrp/fixture.h"

static void
join_round(struct fixture *f, uint32_t seq)
{
	f->config.asym.enabled = false;
	f->config.repair.enabled = false;
	configure(f);
	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, seq, 1);
}

static void
a_member_is_served_without_forwarding(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	advance(f, JITTER);
	assert_int_equal(view(f).reply, ODMRP_REPLY_PENDING);
	hear_reply(f, PARENT, 7, STRANGER);
	advance(f, REFRESH);
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_string_equal(odmrp_reply_state_name(view(f).reply), "acknowledged");
	assert_string_equal(odmrp_role_name(view(f).role), "member");
	assert_int_equal(view(f).rule.host_out, PORT_BIT(LAN));
	assert_int_equal(view(f).rule.mesh_out, 0);
}

static void
retransmissions_are_spaced_and_bounded(void **state)
{
	struct fixture *f = *state;
	usec_t previous = 0;

	join_round(f, 7);
	advance(f, REFRESH);
	assert_int_equal(replies_to(f, PARENT), 4);
	for (const struct sent *sent = f->sent; sent < f->sent + f->sent_count; sent++) {
		if (sent->message.kind != ODMRP_JOIN_REPLY)
			continue;
		assert_int_equal(sent->message.reply.ack_required, previous != 0);
		if (previous != 0)
			assert_in_range(sent->at - previous, ACK_TIMEOUT, ACK_TIMEOUT + JITTER);
		previous = sent->at;
	}
	assert_int_equal(view(f).reply, ODMRP_REPLY_FAILED);
	assert_true(is_blacklisted(f, PARENT));
	advance(f, REFRESH + ALL_RETRIES);
	assert_false(is_blacklisted(f, PARENT));
}

static void
only_the_parent_forwarding_in_this_round_acknowledges(void **state)
{
	struct fixture *f = *state;
	struct odmrp_message leaf = reply(f, 7, STRANGER);

	join_round(f, 7);
	hear_query(f, OTHER_PARENT, 7, 1);
	leaf.reply.leaf = true;
	hear(f, PARENT, &leaf);
	hear_reply(f, PARENT, 6, STRANGER);
	hear_reply(f, OTHER_PARENT, 7, STRANGER);
	assert_int_equal(view(f).reply, ODMRP_REPLY_PENDING);
	hear_reply(f, PARENT, 7, PARENT);
	assert_int_equal(view(f).reply, ODMRP_REPLY_ACKED);
}

static void
a_new_member_replies_at_once_and_may_be_acknowledged_already(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 7, 0);
	hear_reply(f, PARENT, 7, STRANGER);
	advance(f, REFRESH / 2);
	assert_true(view(f).parents[0].overheard);
	assert_int_equal(replies_to(f, PARENT), 0);

	set_members(f, PORT_BIT(OTHER_LAN));
	assert_int_equal(view(f).rule.host_out, PORT_BIT(OTHER_LAN));
	advance(f, JITTER);
	assert_int_equal(replies_to(f, PARENT), 1);
	advance(f, REFRESH);
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_int_equal(counter(f, ODMRP_REPLIES_PRE_ACKED), 1);
}

static void
a_member_that_leaves_stops_asking(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	advance(f, JITTER);
	set_members(f, 0);
	advance(f, REFRESH);
	hear_query(f, PARENT, 8, 1);
	advance(f, REFRESH);
	assert_int_equal(replies_to(f, PARENT), 1);
	assert_int_equal(view(f).rule.host_out, 0);
}

static void
a_newer_round_cancels_the_wait_without_blame(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	advance(f, 3 * (ACK_TIMEOUT + JITTER) + JITTER);
	assert_int_equal(replies_to(f, PARENT), 4);
	hear_query(f, OTHER_PARENT, 8, 1);
	hear_reply(f, OTHER_PARENT, 8, STRANGER);
	advance(f, REFRESH);
	assert_int_equal(counter(f, ODMRP_REPLIES_FAILED), 0);
	assert_false(is_blacklisted(f, PARENT));
}

static void
a_closer_neighbour_is_tried_before_the_blacklist(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	hear_query(f, CHILD, 7, 2);
	hear_query(f, OTHER_PARENT, 7, 1);
	advance(f, ALL_RETRIES + JITTER);
	assert_int_equal(replies_to(f, OTHER_PARENT), 1);
	assert_false(is_blacklisted(f, PARENT));

	advance(f, REFRESH);
	assert_int_equal(replies_to(f, OTHER_PARENT), 2);
	assert_int_equal(replies_to(f, CHILD), 0);
	assert_true(is_blacklisted(f, PARENT) && is_blacklisted(f, OTHER_PARENT));
}

static void
a_blacklisted_neighbour_is_the_last_choice(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	advance(f, REFRESH);
	f->sent_count = 0;
	hear_query(f, PARENT, 8, 1);
	advance(f, ACK_TIMEOUT / 2);
	assert_int_equal(f->sent_count, 0);
	hear_query(f, OTHER_PARENT, 8, 4);
	advance(f, JITTER);
	assert_int_equal(replies_to(f, OTHER_PARENT), 1);
	assert_int_equal(last_sent(f, ODMRP_JOIN_QUERY)->message.query.hop_count, 5);

	hear_query(f, PARENT, 9, 1);
	advance(f, ACK_TIMEOUT + JITTER);
	assert_int_equal(replies_to(f, PARENT), 1);
	hear_reply(f, PARENT, 9, PARENT);
	assert_false(is_blacklisted(f, PARENT));
}

static void
a_neighbour_that_fails_again_is_avoided_for_longer(void **state)
{
	struct fixture *f = *state;

	for (unsigned int round = 0; round < 7; round++) {
		usec_t stay = 2 * REFRESH << (round < 4 ? round : 4);

		join_round(f, round);
		advance(f, ALL_RETRIES);
		for (usec_t waited = 0; waited < stay; waited += REFRESH) {
			assert_true(is_blacklisted(f, PARENT));
			hear_reply(f, PARENT, 1000, STRANGER);
			advance(f, REFRESH);
		}
		assert_false(is_blacklisted(f, PARENT));
	}
}

static void
a_port_that_goes_down_takes_no_blame_with_it(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	f->port = WIRE;
	hear_query(f, OTHER_PARENT, 7, 0);
	set_port_up(f, RADIO, false);
	assert_int_equal(replies_to(f, OTHER_PARENT), 1);
	set_port_up(f, WIRE, false);
	advance(f, REFRESH / 2);
	assert_int_equal(counter(f, ODMRP_REPLIES_FAILED), 0);

	set_port_up(f, RADIO, true);
	advance(f, JITTER);
	assert_int_equal(replies_to(f, PARENT), 1);
}

static void
a_pause_leaves_time_to_read_the_ack(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	advance(f, 3 * (ACK_TIMEOUT + JITTER) + JITTER);
	assert_int_equal(replies_to(f, PARENT), 4);
	control_run(&f->control, f->control.now + REFRESH, 100);
	hear_reply(f, PARENT, 7, PARENT);
	advance(f, REFRESH);
	assert_int_equal(view(f).reply, ODMRP_REPLY_ACKED);
	assert_int_equal(counter(f, ODMRP_BLACKLISTED), 0);
}

static void
a_query_that_waited_out_a_pause_blames_no_one(void **state)
{
	struct fixture *f = *state;

	join_round(f, 7);
	hear_reply(f, PARENT, 7, PARENT);
	advance(f, JITTER);
	f->control.now += 10 * REFRESH;
	hear_query(f, PARENT, 8, 1);
	advance(f, REFRESH);
	assert_int_equal(view(f).reply, ODMRP_REPLY_FAILED);
	assert_false(is_blacklisted(f, PARENT));

	hear_query(f, PARENT, 9, 1);
	advance(f, REFRESH);
	assert_true(is_blacklisted(f, PARENT));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(a_member_is_served_without_forwarding),
		ENGINE_TEST(retransmissions_are_spaced_and_bounded),
		ENGINE_TEST(only_the_parent_forwarding_in_this_round_acknowledges),
		ENGINE_TEST(a_new_member_replies_at_once_and_may_be_acknowledged_already),
		ENGINE_TEST(a_member_that_leaves_stops_asking),
		ENGINE_TEST(a_newer_round_cancels_the_wait_without_blame),
		ENGINE_TEST(a_closer_neighbour_is_tried_before_the_blacklist),
		ENGINE_TEST(a_blacklisted_neighbour_is_the_last_choice),
		ENGINE_TEST(a_neighbour_that_fails_again_is_avoided_for_longer),
		ENGINE_TEST(a_port_that_goes_down_takes_no_blame_with_it),
		ENGINE_TEST(a_pause_leaves_time_to_read_the_ack),
		ENGINE_TEST(a_query_that_waited_out_a_pause_blames_no_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
