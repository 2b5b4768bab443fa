/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/command/rig.h"

static void
echo(struct call *call)
{
	const struct arguments *given = &call->arguments;

	call_reply(call, json_pack("[IiI]", (json_int_t)given->ports, given->groups.length,
				   (json_int_t)given->count));
}

static const struct command commands[] = {
	{"show port PORT|all", "Ports", echo, NULL},
	{"show paths [group GROUPS] [count COUNT]", "Paths", echo, NULL},
	{"join HOST-PORT GROUP", "Join", echo, NULL},
	{0},
};
static const struct command *const table[] = {commands, NULL};

static void
arguments_reach_the_handler(void **state)
{
	struct rig *rig = *state;

	assert_json(rig_result(rig, "show port all"), "[3, 0, 0]");
	assert_json(rig_result(rig, "SHOW Port \"lan 0\""), "[2, 0, 0]");
	assert_json(rig_result(rig, "show paths"), "[0, 0, 0]");
	assert_json(rig_result(rig, "show paths group 239.0.0.0/8 count 5"), "[0, 8, 5]");
	assert_json(rig_result(rig, "show paths count 5 group FF05::1"), "[0, 128, 5]");
}

static void
errors_name_the_word_and_what_was_expected(void **state)
{
	struct rig *rig = *state;
	static const char *const cases[][2] = {
		{"shw", "\"shw\" is not a command: expected show or join"},
		{"show", "a word is missing after \"show\": expected port or paths"},
		{"show port x", "\"x\" cannot follow \"port\": expected radio0, lan 0 or all"},
		{"show port all x", "\"x\" cannot follow \"all\": expected nothing more"},
		{"join radio0", "\"radio0\" cannot follow \"join\": expected lan 0"},
		{"join \"lan 0\" 10.0.0.1",
		 "\"10.0.0.1\" cannot follow \"lan 0\": expected a multicast address"},
		{"show paths count 1 count",
		 "\"count\" cannot follow \"1\": expected group or nothing more"},
		{"show paths count 4294967297",
		 "\"4294967297\" cannot follow \"count\": expected a number from 1 to 1000000"},
		{"show paths count 1e3",
		 "\"1e3\" cannot follow \"count\": expected a number from 1 to 1000000"},
		{"show paths group",
		 "a word is missing after \"group\": expected a multicast address or prefix"},
		{"\xff", "\"\\xff\" is not a command: expected show or join"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_string_equal(rig_error(rig, cases[i][0]), cases[i][1]);
}

static void
a_question_lists_what_may_follow(void **state)
{
	struct rig *rig = *state;

	assert_json(
		rig_result(rig, "?"),
		"[{'word': 'show', 'help': 'port or paths'}, {'word': 'join', 'help': 'Join'}]");
	assert_json(rig_result(rig, "show po?"), "[{'word': 'port', 'help': 'Ports'}]");
	assert_json(rig_result(rig, "show port r?"), "[{'word': 'radio0', 'help': 'a port'}]");
	assert_json(rig_result(rig, "join \"lan 0\" 23?"),
		    "[{'word': '<GROUP>', 'help': 'a multicast address'}]");
	assert_json(rig_result(rig, "show paths count 1 ?"),
		    "[{'word': 'group', 'help': 'a multicast address or prefix'},"
		    " {'word': '<Enter>', 'help': 'Paths'}]");
	assert_json(rig_result(rig, "nonsense ?"), "[]");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(arguments_reach_the_handler, table),
		RIG_TEST(errors_name_the_word_and_what_was_expected, table),
		RIG_TEST(a_question_lists_what_may_follow, table),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
