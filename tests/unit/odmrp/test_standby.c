/* SPDX-License-Identifier: BSD-3-Clause */

/* When a failed reply is left to the last round's forwarders, and when it leads to a detour. */

#include "tests/unit/odmrp/fixture.h"

/* A first round, in which data comes. PARENT acknowledges the reply after so many repeats. */
static void
serve_a_round(struct fixture *f, unsigned int repeats)
{
	usec_t wait = repeats * (ACK_TIMEOUT + JITTER) + JITTER;

	f->members = PORT_BIT(LAN);
	hear_query(f, PARENT, 6, 1);
	advance(f, wait);
	assert_int_equal(counter(f, ODMRP_REPLIES_REPEATED), repeats);
	hear_reply(f, PARENT, 6, PARENT);
	advance(f, REFRESH - wait);
	f->packets++;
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

	serve_a_round(f, 1);
	assert_false(seeks_a_detour(f, query(f, 7, 1), true));
	assert_int_equal(counter(f, ODMRP_REPLIES_LET_PASS), 1);
	assert_true(is_blacklisted(f, PARENT));
	assert_true(seeks_a_detour(f, query(f, 8, 1), true));
	assert_false(seeks_a_detour(f, query(f, 9, 1), true));
}

static void
no_round_is_let_pass_if_the_data_has_stopped(void **state)
{
	struct fixture *f = *state;

	serve_a_round(f, 1);
	assert_true(seeks_a_detour(f, query(f, 7, 1), false));
}

static void
on_a_congested_channel_rounds_are_let_pass_while_each_has_had_data(void **state)
{
	struct fixture *f = *state;

	serve_a_round(f, 2);
	assert_false(seeks_a_detour(f, query(f, 7, 1), false));
	assert_true(seeks_a_detour(f, query(f, 8, 1), false));
}

static void
congestion_is_remembered_for_a_route_timeout(void **state)
{
	struct fixture *f = *state;

	serve_a_round(f, 2);
	assert_false(seeks_a_detour(f, query(f, 7, 1), true));
	assert_false(seeks_a_detour(f, query(f, 8, 1), true));
	assert_true(seeks_a_detour(f, query(f, 9, 1), true));
}

static void
no_round_is_let_pass_if_the_forwarders_would_expire_first(void **state)
{
	struct fixture *f = *state;

	f->config.forwarding_timeout_ms = 2 * f->config.refresh_interval_ms;
	configure(f);
	serve_a_round(f, 1);
	assert_true(seeks_a_detour(f, query(f, 7, 1), true));
}

static void
no_round_is_let_pass_that_is_longer_than_the_last_rounds_forwarders_live(void **state)
{
	struct fixture *f = *state;
	struct odmrp_message long_round = query(f, 7, 1);

	long_round.query.validity = 12 * REFRESH;
	serve_a_round(f, 1);
	assert_true(seeks_a_detour(f, long_round, true));
}

static void
nothing_is_let_pass_where_there_are_no_detours(void **state)
{
	struct fixture *f = *state;

	f->config.asym.enabled = false;
	f->config.repair.enabled = false;
	configure(f);
	serve_a_round(f, 1);
	seeks_a_detour(f, query(f, 7, 1), true);
	assert_int_equal(counter(f, ODMRP_REPLIES_FAILED), 1);
	assert_int_equal(counter(f, ODMRP_REPLIES_LET_PASS), 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(a_failed_round_is_let_pass_while_data_comes_but_not_two_running),
		ENGINE_TEST(no_round_is_let_pass_if_the_data_has_stopped),
		ENGINE_TEST(on_a_congested_channel_rounds_are_let_pass_while_each_has_had_data),
		ENGINE_TEST(congestion_is_remembered_for_a_route_timeout),
		ENGINE_TEST(no_round_is_let_pass_if_the_forwarders_would_expire_first),
		ENGINE_TEST(
			no_round_is_let_pass_that_is_longer_than_the_last_rounds_forwarders_live),
		ENGINE_TEST(nothing_is_let_pass_where_there_are_no_detours),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
