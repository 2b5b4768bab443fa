/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/syntax/words.h"

#include "lib/common.h"
#include "tests/unit/unit.h"

static void
blanks_quotes_and_comments(void **state)
{
	struct words words;

	(void)state;
	assert_null(words_split(&words, "\tshow  \"a \\\"b\\\" #\" c#d \"\" # comment\r"));
	assert_int_equal(words.count, 4);
	assert_string_equal(words.word[0], "show");
	assert_string_equal(words.word[1], "a \"b\" #");
	assert_string_equal(words.word[2], "c#d");
	assert_string_equal(words.word[3], "");
}

static void
only_a_last_question_mark_asks(void **state)
{
	struct words words;

	(void)state;
	assert_null(words_split(&words, "show po?"));
	assert_true(words.question && words.unfinished);
	assert_string_equal(words.word[1], "po");
	assert_null(words_split(&words, "show ? "));
	assert_true(words.question && !words.unfinished && words.count == 1);
	assert_null(words_split(&words, "a?b \"c?\""));
	assert_true(!words.question && words.count == 2);
}

static void
faults_are_named(void **state)
{
	char line[COMMAND_LINE_SIZE + 1] = "";
	struct words words;

	(void)state;
	assert_string_equal(words_split(&words, "a \"b\\"), "a double quote is not closed");
	memset(line, 'a', COMMAND_LINE_SIZE - 1);
	assert_null(words_split(&words, line));
	for (int i = 0; i < MAX_WORDS; i++)
		line[2 * i + 1] = ' ';
	assert_string_equal(words_split(&words, line), "the command has too many words");
	line[COMMAND_LINE_SIZE - 1] = 'a';
	assert_string_equal(words_split(&words, line), "the command is too long");
}

static void
quoted_words_are_read_back(void **state)
{
	static const char *const samples[] = {"plain", "", "a b", "#x", "\"", "a\\b", "\\ \\"};
	struct words words;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		char line[32] = "";
		FILE *out = fmemopen(line, sizeof(line), "w");

		words_quote(out, samples[i]);
		fclose(out);
		assert_null(words_split(&words, line));
		assert_int_equal(words.count, 1);
		assert_string_equal(words.word[0], samples[i]);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(blanks_quotes_and_comments),
		cmocka_unit_test(only_a_last_question_mark_asks),
		cmocka_unit_test(faults_are_named),
		cmocka_unit_test(quoted_words_are_read_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
