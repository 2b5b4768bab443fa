/* SPDX-License-Identifier: BSD-3-Clause */

#include <sys/socket.h>
#include <unistd.h>

#include "tests/unit/command/rig.h"

/* An endless count. */
static struct {
	struct stream stream;
	struct call *call;
	bool sleepy;
	json_int_t slices;
	unsigned int releases;
} counter;

static bool
count_next(struct stream *stream, json_t *records)
{
	(void)stream;
	json_array_append_new(records, json_integer(counter.slices++));
	if (counter.sleepy)
		call_sleep(counter.call);
	return true;
}

static void
count_release(struct stream *stream)
{
	(void)stream;
	counter.releases++;
}

static void
count(struct call *call)
{
	counter.stream = (struct stream){count_next, count_release};
	counter.call = call;
	call_stream(call, &counter.stream);
}

static void
echo(struct call *call)
{
	call_reply(call, value_text(call->arguments.name));
}

static const struct command commands[] = {
	{"count", "", count, NULL},
	{"echo WORD", "", echo, NULL},
	{0},
};
static const struct command *const table[] = {commands, NULL};
static struct rig rig;

static void
give_turns(int turns)
{
	while (turns-- > 0)
		rig_turn(&rig);
}

static void
lines_may_come_in_pieces_or_together(void **state)
{
	(void)state;
	rig_send(&rig, "ec");
	give_turns(2);
	rig_send(&rig, "ho a\r\n\necho b");
	shutdown(rig.fd, SHUT_WR);
	assert_json(rig_read(&rig), "{'result': 'a', 'more': false}");
	assert_json(rig_read(&rig), "{'result': null, 'more': false}");
	assert_json(rig_read(&rig), "{'result': 'b', 'more': false}");
	give_turns(2);
	assert_null(rig.connection);
}

static void
a_bad_line_costs_only_itself(void **state)
{
	char line[3 * COMMAND_LINE_SIZE] = "";

	(void)state;
	memset(line, 'x', sizeof(line) - 1);
	assert_string_equal(rig_error(&rig, line), "the command is longer than 1023 bytes");
	assert_int_equal(rig.memory.counters[COMMAND_TOO_LONG], 1);
	assert_int_equal(write(rig.fd, "echo a\0", 7), 7);
	assert_string_equal(rig_error(&rig, "b"), "the command holds a NUL byte");
	assert_json(rig_result(&rig, "echo c"), "'c'");
}

static void
a_stream_waits_for_a_slow_client_and_loses_nothing(void **state)
{
	json_int_t stalled_at;

	(void)state;
	rig_send(&rig, "count\n");
	give_turns(1);
	do {
		stalled_at = counter.slices;
		give_turns(1);
		assert_in_range(counter.slices, stalled_at, stalled_at + 1);
		assert_true(counter.slices < 100000);
	} while (counter.slices > stalled_at);
	assert_true(stalled_at > 0);
	/* Input brings further turns, which fill the socket to its very end. */
	for (int i = 0; i < COMMAND_LINE_SIZE; i++) {
		rig_send(&rig, " ");
		give_turns(1);
	}
	stalled_at = counter.slices;
	for (json_int_t i = 0; i < stalled_at + 10; i++) {
		json_t *records = json_object_get(rig_read(&rig), "result");

		assert_int_equal(json_integer_value(json_array_get(records, 0)), i);
	}
}

static void
a_stream_sleeps_until_woken_or_cancelled(void **state)
{
	(void)state;
	counter.sleepy = true;
	assert_json(rig_result(&rig, "count"), "[0]");
	give_turns(5);
	assert_int_equal(counter.slices, 1);
	call_wake(counter.call);
	assert_json(rig_read(&rig), "{'result': [1], 'more': true}");
	rig_send(&rig, "\003\003");
	assert_json(rig_read(&rig), "{'result': [], 'more': false}");
	assert_int_equal(counter.releases, 1);
	assert_json(rig_result(&rig, "echo a"), "'a'");
}

static void
a_vanished_client_releases_its_stream(void **state)
{
	(void)state;
	counter.sleepy = true;
	rig_result(&rig, "count");
	shutdown(rig.fd, SHUT_RDWR);
	give_turns(1);
	assert_null(rig.connection);
	assert_int_equal(counter.releases, 1);
}

static int
set_up(void **state)
{
	(void)state;
	memset(&counter, 0, sizeof(counter));
	rig_open(&rig, table);
	return 0;
}

static int
tear_down(void **state)
{
	(void)state;
	rig_close(&rig);
	return 0;
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(lines_may_come_in_pieces_or_together, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(a_bad_line_costs_only_itself, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_stream_waits_for_a_slow_client_and_loses_nothing,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_stream_sleeps_until_woken_or_cancelled, set_up,
						tear_down),
		cmocka_unit_test_setup_teardown(a_vanished_client_releases_its_stream, set_up,
						tear_down),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
