/* SPDX-License-Identifier: BSD-3-Clause */

/* Join Queries from neighbours (base draft, 6 and 10.1). */

#include <errno.h>

#include "control/odmrp/seq.h"
#include "tests/unit/odmrp/fixture.h"

static void
a_query_is_relayed_once_with_what_it_carries(void **state)
{
	struct fixture *f = *state;
	struct odmrp_message message = query(f, 7, 2);
	uint8_t unknown[] = {1, 2, 3};
	const struct sent *sent;

	message.query.validity = MS(5000);
	message.query.unknown = unknown;
	message.query.unknown_len = sizeof(unknown);
	hear(f, PARENT, &message);
	unknown[0] = 0;
	hear(f, OTHER_PARENT, &message);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, WIRE), 1);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, RADIO), 0);

	advance(f, JITTER);
	assert_int_equal(f->sent_count, 2);
	sent = last_sent(f, ODMRP_JOIN_QUERY);
	assert_int_equal(sent->port, RADIO);
	assert_int_equal(sent->message.query.hop_count, 3);
	assert_int_equal(sent->message.query.hop_limit, 29);
	assert_int_equal(sent->message.query.validity, MS(5000));
	assert_memory_equal(sent->unknown, "\1\2\3", 3);
}

static void
a_query_does_not_go_back_onto_a_wire(void **state)
{
	struct fixture *f = *state;

	f->port = WIRE;
	hear_query(f, PARENT, 7, 0);
	advance(f, JITTER);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, WIRE), 0);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, RADIO), 1);
}

static void
the_last_hop_replies_but_does_not_relay(void **state)
{
	struct fixture *f = *state;

	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, 7, 31);
	advance(f, JITTER);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, ANY_PORT), 0);
	assert_int_equal(replies_to(f, PARENT), 1);
}

static void
distance_is_one_more_than_the_hop_count_or_unknown(void **state)
{
	struct fixture *f = *state;
	struct odmrp_message bare = {.kind = ODMRP_JOIN_QUERY, .key = f->key, .seq = 8};

	hear_query(f, PARENT, 7, 0);
	assert_int_equal(view(f).hops, 1);

	hear(f, PARENT, &bare);
	hear_query(f, OTHER_PARENT, 8, 0);
	assert_int_equal(view(f).hops, ODMRP_HOPS_UNKNOWN);
	assert_int_equal(view(f).parent_count, 1);
	assert_false(last_sent(f, ODMRP_JOIN_QUERY)->message.query.has_hop_count);
}

static void
groups_of_one_source_have_rounds_of_their_own(void **state)
{
	struct fixture *f = *state;
	const struct session_key first = f->key;

	hear_query(f, PARENT, 10, 0);
	f->key.group = addr_of("239.9.9.9");
	hear_query(f, PARENT, 11, 0);
	hear_reply(f, CHILD, 11, SELF);
	f->key = first;
	assert_int_equal(view(f).rule.mesh_out, 0);
	hear_reply(f, CHILD, 10, SELF);
	assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
}

static void
numbers_wrap_by_the_formula_of_the_draft(void **state)
{
	struct fixture *f = *state;

	assert_true(seq_is_newer(&f->config, 32767, 0) && !seq_is_newer(&f->config, 0, 32767));
	assert_true(seq_is_newer(&f->config, 0, 32768) && !seq_is_newer(&f->config, 32768, 0));
	assert_false(seq_is_newer(&f->config, 5, 5));
	hear_query(f, PARENT, 65535, 0);
	hear_query(f, PARENT, 0, 0);
	hear_query(f, PARENT, 32768, 0);
	assert_int_equal(view(f).seq, 0);
}

static void
an_older_number_is_a_restart_after_a_second_of_silence(void **state)
{
	struct fixture *f = *state;

	hear_query(f, PARENT, 500, 0);
	advance(f, MS(999));
	hear_query(f, PARENT, 20, 0);
	assert_int_equal(view(f).seq, 500);
	assert_int_equal(counter(f, ODMRP_QUERIES_OLD), 1);

	advance(f, MS(1));
	hear_query(f, PARENT, 500, 0);
	assert_int_equal(counter(f, ODMRP_QUERIES_RELAYED), 1);
	hear_query(f, PARENT, 20, 0);
	assert_int_equal(view(f).seq, 20);
	assert_int_equal(counter(f, ODMRP_QUERIES_RELAYED), 2);
}

static void
state_lasts_as_the_query_says_up_to_a_cap(void **state)
{
	struct fixture *f = *state;
	const usec_t cases[][2] = {
		{0, 3 * REFRESH},     {MS(1000), MS(1000)},	{MS(60000), MS(60000)},
		{1, 4 * ACK_TIMEOUT}, {MS(999000), MS(120000)},
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct odmrp_message message = query(f, 7, 0);

		message.query.validity = cases[i][0];
		hear(f, PARENT, &message);
		hear_reply(f, PARENT, 7, PARENT);
		hear_reply(f, CHILD, 7, SELF);
		advance(f, cases[i][1] - 1);
		assert_true(view(f).has_route);
		assert_int_equal(view(f).rule.mesh_out, PORT_BIT(RADIO));
		advance(f, 1);
		assert_false(has_session(f));
		assert_int_equal(f->rules_removed, i + 1);
	}
}

static void
what_cannot_be_recorded_is_not_relayed(void **state)
{
	struct fixture *f = *state;

	f->members = PORT_BIT(LAN);
	f->set_result = -ENOSPC;
	hear_query(f, PARENT, 7, 0);
	advance(f, REFRESH);
	assert_int_equal(f->sent_count, 0);
	assert_false(has_session(f));
	assert_int_equal(counter(f, ODMRP_RULE_REFUSED), 1);
	assert_int_equal(f->rules_removed, 0);
}

static void
nonsense_changes_no_state(void **state)
{
	struct fixture *f = *state;
	static const char *const keys[][2] = {
		{"192.0.2.1", "224.0.0.5"}, {"192.0.2.1", "192.0.2.2"}, {"239.1.1.1", "239.1.2.3"},
		{"0.0.0.0", "239.1.2.3"},   {"192.0.2.1", "ff0e::1"},	{"2001:db8::1", "ff0e::1"},
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(keys); i++) {
		f->key = (struct session_key){addr_of(keys[i][0]), addr_of(keys[i][1])};
		hear_query(f, PARENT, 7, 0);
		assert_int_equal(counter(f, ODMRP_BAD_ADDRESS), i + 1);
	}
	assert_int_equal(odmrp_totals(f->odmrp).neighbors, 0);

	f->key = (struct session_key){router(SELF), addr_of("239.1.2.3")};
	hear_query(f, PARENT, 7, 0);
	assert_int_equal(counter(f, ODMRP_QUERIES_OWN), 1);
	assert_int_equal(odmrp_totals(f->odmrp).sessions + f->sent_count, 0);
}

static void
a_batch_shares_one_jitter_and_a_full_one_leaves_early(void **state)
{
	struct fixture *f = *state;

	set_port_up(f, WIRE, false);
	for (unsigned int i = 0; i < 1100; i++) {
		f->key.group.bytes[14] = i >> 8;
		f->key.group.bytes[15] = i;
		hear_query(f, PARENT, 7, 0);
	}
	assert_int_equal(f->sent_count, 1024);
	assert_int_equal(counter(f, ODMRP_JITTER_CUT), 1);
	advance(f, JITTER);
	assert_int_equal(f->sent_count, 1100);
	assert_true(f->sent[1024].at > f->sent[0].at);
	assert_int_equal(f->sent[1024].at, f->sent[1099].at);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(a_query_is_relayed_once_with_what_it_carries),
		ENGINE_TEST(a_query_does_not_go_back_onto_a_wire),
		ENGINE_TEST(the_last_hop_replies_but_does_not_relay),
		ENGINE_TEST(distance_is_one_more_than_the_hop_count_or_unknown),
		ENGINE_TEST(groups_of_one_source_have_rounds_of_their_own),
		ENGINE_TEST(numbers_wrap_by_the_formula_of_the_draft),
		ENGINE_TEST(an_older_number_is_a_restart_after_a_second_of_silence),
		ENGINE_TEST(state_lasts_as_the_query_says_up_to_a_cap),
		ENGINE_TEST(what_cannot_be_recorded_is_not_relayed),
		ENGINE_TEST(nonsense_changes_no_state),
		ENGINE_TEST(a_batch_shares_one_jitter_and_a_full_one_leaves_early),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
