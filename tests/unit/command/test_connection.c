/* SPDX-License-Identifier: BSD-3-Clause */

#include <sys/socket.h>
#include <unistd.h>

#include "tests/unit/command/rig.h"

/* An endless count. With any word after it, it sleeps after each number. */
static struct counter {
	struct answer_stream stream;
	struct call *call;
	bool sleepy;
	json_int_t slices;
	unsigned int releases;
} counter;

static bool
count_next(struct answer_stream *stream, json_t *records)
{
	(void)stream;
	json_array_append_new(records, json_integer(counter.slices++));
	if (counter.sleepy)
		call_sleep(counter.call);
	return true;
}

static void
count_release(struct answer_stream *stream)
{
	(void)stream;
	counter.releases++;
}

static void
count(struct call *call)
{
	counter = (struct counter){
		{count_next, count_release}, call, .sleepy = call->arguments.name != NULL};
	call_stream(call, &counter.stream);
}

static void
echo(struct call *call)
{
	call_reply(call, value_text(call->arguments.name));
}

static const struct command commands[] = {
	{"count", "", count, NULL},
	{"count WORD", "", count, NULL},
	{"echo WORD", "", echo, NULL},
	{0},
};
static const struct command *const table[] = {commands, NULL};

static void
give_turns(struct rig *rig, int turns)
{
	while (turns-- > 0)
		rig_turn(rig);
}

static void
lines_may_come_in_pieces_or_together(void **state)
{
	struct rig *rig = *state;

	rig_send(rig, "ec");
	give_turns(rig, 2);
	rig_send(rig, "ho a\r\n\necho b");
	shutdown(rig->fd, SHUT_WR);
	assert_json(rig_read(rig), "{'result': 'a', 'more': false}");
	assert_json(rig_read(rig), "{'result': null, 'more': false}");
	assert_json(rig_read(rig), "{'result': 'b', 'more': false}");
	give_turns(rig, 2);
	assert_null(rig->connection);
}

static void
a_bad_line_costs_only_itself(void **state)
{
	struct rig *rig = *state;
	char line[3 * COMMAND_LINE_SIZE] = "";

	memset(line, 'x', sizeof(line) - 1);
	assert_string_equal(rig_error(rig, line), "the command is longer than 1023 bytes");
	assert_int_equal(rig->state.counters[COMMAND_TOO_LONG], 1);
	assert_int_equal(write(rig->fd, "echo a\0", 7), 7);
	assert_string_equal(rig_error(rig, "b"), "the command holds a NUL byte");
	assert_json(rig_result(rig, "echo c"), "'c'");
}

static void
a_stream_waits_for_a_slow_client_and_loses_nothing(void **state)
{
	struct rig *rig = *state;
	json_int_t stalled_at;

	rig_send(rig, "count\n");
	give_turns(rig, 1);
	do {
		stalled_at = counter.slices;
		give_turns(rig, 1);
		assert_in_range(counter.slices, stalled_at, stalled_at + 1);
		assert_true(counter.slices < 100000);
	} while (counter.slices > stalled_at);
	assert_true(stalled_at > 0);
	/* Input brings further turns, which fill the socket to its very end. */
	for (int i = 0; i < COMMAND_LINE_SIZE; i++) {
		rig_send(rig, " ");
		give_turns(rig, 1);
	}
	stalled_at = counter.slices;
	for (json_int_t i = 0; i < stalled_at + 10; i++) {
		json_t *records = json_object_get(rig_read(rig), "result");

		assert_int_equal(json_integer_value(json_array_get(records, 0)), i);
	}
}

static void
a_stream_sleeps_until_woken_or_cancelled(void **state)
{
	struct rig *rig = *state;

	assert_json(rig_result(rig, "count sleepily"), "[0]");
	give_turns(rig, 5);
	assert_int_equal(counter.slices, 1);
	call_wake(counter.call);
	assert_json(rig_read(rig), "{'result': [1], 'more': true}");
	rig_send(rig, "\003\003");
	assert_json(rig_read(rig), "{'result': [], 'more': false}");
	assert_int_equal(counter.releases, 1);
	assert_json(rig_result(rig, "echo a"), "'a'");
}

static void
a_vanished_client_releases_its_stream(void **state)
{
	struct rig *rig = *state;

	rig_result(rig, "count sleepily");
	shutdown(rig->fd, SHUT_RDWR);
	give_turns(rig, 1);
	assert_null(rig->connection);
	assert_int_equal(counter.releases, 1);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(lines_may_come_in_pieces_or_together, table),
		RIG_TEST(a_bad_line_costs_only_itself, table),
		RIG_TEST(a_stream_waits_for_a_slow_client_and_loses_nothing, table),
		RIG_TEST(a_stream_sleeps_until_woken_or_cancelled, table),
		RIG_TEST(a_vanished_client_releases_its_stream, table),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
