/* SPDX-License-Identifier: BSD-3-Clause */

/* The limit on a neighbour's messages. */

#include "lib/packet/bytes.h"
#include "tests/unit/odmrp/fixture.h"

#define RATE 100
#define ALLOWANCE (3 * RATE)

static void
select_session(struct fixture *f, uint32_t number)
{
	put_be16(f->key.source.bytes + 13, (uint16_t)(number / 1000));
	put_be16(f->key.group.bytes + 14, (uint16_t)(number % 1000));
}

/* Returns how many of the sessions' queries began a round. */
static uint64_t
offer(struct fixture *f, unsigned int from, uint32_t first, uint32_t count, uint32_t seq)
{
	uint64_t before = counter(f, ODMRP_QUERIES_ACCEPTED);

	for (uint32_t number = first; number < first + count; number++) {
		select_session(f, number);
		hear_query(f, from, seq, 0);
		f->sent_count = 0;
	}
	return counter(f, ODMRP_QUERIES_ACCEPTED) - before;
}

static void
limit_rate(struct fixture *f)
{
	f->config.max_messages_per_second = RATE;
	configure(f);
}

static void
newcomers_are_refused_first_and_streams_in_use_last(void **state)
{
	struct fixture *f = *state;

	limit_rate(f);
	f->members = PORT_BIT(LAN);
	assert_int_equal(offer(f, PARENT, 0, 1, 1), 1);
	f->members = 0;
	assert_int_equal(offer(f, PARENT, 1, 1000, 1), ALLOWANCE / 2 - 1);
	assert_int_equal(offer(f, PARENT, 1, 100, 2), ALLOWANCE / 4);
	assert_int_equal(counter(f, ODMRP_RATE_LIMIT), 1101 - 3 * ALLOWANCE / 4);

	assert_int_equal(offer(f, PARENT, 0, 1, 2), 1);
	hear_reply(f, PARENT, 2, PARENT);
	assert_int_equal(view(f).reply, ODMRP_REPLY_ACKED);

	for (unsigned int i = 2; i < ALLOWANCE / 4; i++)
		hear_query(f, PARENT, 2, 0);
	assert_int_equal(offer(f, PARENT, 0, 1, 3), 0);
}

static void
each_neighbour_has_its_own_rate(void **state)
{
	struct fixture *f = *state;

	limit_rate(f);
	offer(f, STRANGER, 0, 1000, 1);
	assert_int_equal(offer(f, PARENT, 1000, 10, 1), 10);
	advance(f, USEC_PER_SEC);
	assert_int_equal(offer(f, STRANGER, 2000, 1000, 1), RATE);
}

static void
the_default_follows_max_sessions(void **state)
{
	struct fixture *f = *state;
	const uint32_t sessions = 100000;

	f->config.max_sessions = sessions;
	configure(f);
	for (uint32_t round = 1; round <= 2; round++) {
		assert_int_equal(offer(f, PARENT, 0, sessions, round), sessions);
		advance(f, REFRESH);
	}
	assert_true(odmrp_running_config(f->odmrp)->max_messages_per_second > 2 * sessions);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(newcomers_are_refused_first_and_streams_in_use_last),
		ENGINE_TEST(each_neighbour_has_its_own_rate),
		ENGINE_TEST(the_default_follows_max_sessions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
