/* SPDX-License-Identifier: BSD-3-Clause */

/* When a failed reply is left to the last round's forwarders, and when it leads to a detour. */

#include "tests/unit/odmrp/fixture.h"

/* A first round that PARENT acknowledges, and in which so many packets come. */
static void
serve_a_round(struct fixture *f, uint64_t packets)
{
	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, 6, 1);
	hear_reply(f, PARENT, 6, PARENT);
	advance(f, REFRESH);
	f->packets = packets;
}

/* Returns whether the round's reply, which no one acknowledges, led to a Loop Discovery. */
static bool
seeks_a_detour(struct fixture *f, struct odmrp_message round, bool data_comes)
{
	uint64_t before = counter(f, ODMRP_DISCOVERIES_STARTED);

	hear(f, PARENT, &round);
	for (usec_t waited = 0; waited < REFRESH; waited += ACK_TIMEOUT) {
		f->packets += data_comes;
		advance(f, ACK_TIMEOUT);
	}
	return counter(f, ODMRP_DISCOVERIES_STARTED) > before;
}

static void
a_failed_round_is_let_pass_while_data_comes_but_not_two_running(void **state)
{
	struct fixture *f = *state;

	serve_a_round(f, 100);
	assert_false(seeks_a_detour(f, query(f, 7, 1), true));
	assert_int_equal(counter(f, ODMRP_REPLIES_LET_PASS), 1);
	assert_true(is_blacklisted(f, PARENT));
	assert_true(seeks_a_detour(f, query(f, 8, 1), true));
	assert_false(seeks_a_detour(f, query(f, 9, 1), true));
}

static void
no_round_is_let_pass_if_a_fast_stream_has_stopped(void **state)
{
	struct fixture *f = *state;

	serve_a_round(f, 100);
	assert_true(seeks_a_detour(f, query(f, 7, 1), false));
}

static void
a_slow_streams_round_is_let_pass_if_the_parent_heard_us_lately(void **state)
{
	struct fixture *f = *state;

	serve_a_round(f, 6);
	assert_false(seeks_a_detour(f, query(f, 7, 1), false));
	assert_true(seeks_a_detour(f, query(f, 8, 1), false));
	assert_true(seeks_a_detour(f, query(f, 9, 1), false));
}

static void
no_round_is_let_pass_if_the_forwarders_would_expire_first(void **state)
{
	struct fixture *f = *state;

	f->config.forwarding_timeout_ms = 2 * f->config.refresh_interval_ms;
	configure(f);
	serve_a_round(f, 100);
	assert_true(seeks_a_detour(f, query(f, 7, 1), true));
}

static void
no_round_is_let_pass_that_is_longer_than_the_last_rounds_forwarders_live(void **state)
{
	struct fixture *f = *state;
	struct odmrp_message long_round = query(f, 7, 1);

	long_round.query.validity = 12 * REFRESH;
	serve_a_round(f, 100);
	assert_true(seeks_a_detour(f, long_round, true));
}

static void
nothing_is_let_pass_where_there_are_no_detours(void **state)
{
	struct fixture *f = *state;

	f->config.asym = false;
	f->config.local_repair = false;
	configure(f);
	serve_a_round(f, 100);
	seeks_a_detour(f, query(f, 7, 1), true);
	assert_int_equal(counter(f, ODMRP_REPLIES_FAILED), 1);
	assert_int_equal(counter(f, ODMRP_REPLIES_LET_PASS), 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(a_failed_round_is_let_pass_while_data_comes_but_not_two_running),
		ENGINE_TEST(no_round_is_let_pass_if_a_fast_stream_has_stopped),
		ENGINE_TEST(a_slow_streams_round_is_let_pass_if_the_parent_heard_us_lately),
		ENGINE_TEST(no_round_is_let_pass_if_the_forwarders_would_expire_first),
		ENGINE_TEST(
			no_round_is_let_pass_that_is_longer_than_the_last_rounds_forwarders_live),
		ENGINE_TEST(nothing_is_let_pass_where_there_are_no_detours),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
