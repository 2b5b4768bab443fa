/* SPDX-License-Identifier: BSD-3-Clause */

/* Limits on the tables, and reading them while they change. */

#include "tests/unit/odmrp/fixture.h"

static bool
offer(struct fixture *f, unsigned int from, uint8_t source, uint8_t group)
{
	f->key.source.bytes[15] = source;
	f->key.group.bytes[15] = group;
	hear_query(f, from, (uint16_t)(f->control.now / USEC_PER_MS), 0);
	return has_session(f);
}

static void
each_limit_refuses_the_newcomer_only(void **state)
{
	struct fixture *f = *state;

	f->config.max_sessions = 4;
	f->config.max_sessions_per_source = 2;
	f->config.max_sessions_per_neighbor = 3;
	f->config.max_neighbors = 2;
	configure(f);

	assert_true(offer(f, PARENT, 1, 1) && offer(f, PARENT, 1, 2));
	assert_false(offer(f, PARENT, 1, 3));
	assert_int_equal(counter(f, ODMRP_SOURCE_LIMIT), 1);
	assert_true(offer(f, PARENT, 2, 1));
	assert_false(offer(f, PARENT, 3, 1));
	assert_int_equal(counter(f, ODMRP_VIA_LIMIT), 1);
	assert_true(offer(f, OTHER_PARENT, 3, 1));
	assert_false(offer(f, STRANGER, 4, 1));
	assert_int_equal(counter(f, ODMRP_NEIGHBOR_LIMIT), 1);
	assert_false(offer(f, OTHER_PARENT, 4, 1));
	odmrp_first_data(f->odmrp, LAN, &f->key, NULL);
	assert_int_equal(counter(f, ODMRP_SESSION_LIMIT), 2);

	advance(f, REFRESH);
	assert_int_equal(count_sent(f, ODMRP_JOIN_QUERY, RADIO), 4);
	offer(f, PARENT, 1, 1);
	assert_int_equal(counter(f, ODMRP_QUERIES_RELAYED), 5);

	advance(f, 2 * REFRESH);
	assert_true(offer(f, PARENT, 4, 1));
	advance(f, REFRESH);
	assert_true(offer(f, STRANGER, 5, 1));
}

static unsigned int
count_matching(struct fixture *f, const char *source, const char *group)
{
	const struct session_key filter = {addr_of(source), addr_of(group)};
	struct odmrp_cursor *cursor = odmrp_cursor_open(f->odmrp, &filter);
	struct odmrp_session_view session;
	unsigned int count = 0;

	while (odmrp_cursor_next(cursor, &session))
		count++;
	odmrp_cursor_close(cursor);
	return count;
}

static void
sessions_are_listed_by_source_and_by_group(void **state)
{
	struct fixture *f = *state;
	struct odmrp_group_view group;

	for (unsigned int i = 0; i < 6; i++)
		offer(f, PARENT, 1 + i % 2, 1 + i % 3);
	assert_int_equal(count_matching(f, "::", "0.0.0.0"), 6);
	assert_int_equal(count_matching(f, "192.0.2.1", "::"), 3);
	assert_int_equal(count_matching(f, "::", "239.1.2.1"), 2);
	assert_int_equal(count_matching(f, "192.0.2.1", "239.1.2.1"), 1);
	assert_int_equal(count_matching(f, "192.0.2.9", "::"), 0);

	hear_reply(f, CHILD, view(f).seq, SELF);
	assert_true(odmrp_group_find(f->odmrp, &f->key.group, &group));
	assert_int_equal(group.sessions, 2);
	assert_int_equal(group.forwarded, 1);
}

static void
a_cursor_outlives_the_sessions_ahead_of_it(void **state)
{
	struct fixture *f = *state;
	const struct session_key by_source = {.source = f->key.source};
	struct odmrp_cursor *cursors[2];
	struct odmrp_session_view session;

	for (unsigned int group = 1; group <= 6; group++)
		offer(f, PARENT, 1, group);
	cursors[0] = odmrp_cursor_open(f->odmrp, NULL);
	cursors[1] = odmrp_cursor_open(f->odmrp, &by_source);
	advance(f, 2 * REFRESH);
	offer(f, PARENT, 1, 3);
	offer(f, PARENT, 1, 5);
	advance(f, REFRESH);
	offer(f, PARENT, 1, 7);

	for (unsigned int i = 0; i < ARRAY_SIZE(cursors); i++) {
		for (unsigned int group = 3; group <= 7; group += 2) {
			assert_true(odmrp_cursor_next(cursors[i], &session));
			assert_int_equal(session.key.group.bytes[15], group);
		}
		assert_false(odmrp_cursor_next(cursors[i], &session));
		odmrp_cursor_close(cursors[i]);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		ENGINE_TEST(each_limit_refuses_the_newcomer_only),
		ENGINE_TEST(sessions_are_listed_by_source_and_by_group),
		ENGINE_TEST(a_cursor_outlives_the_sessions_ahead_of_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
