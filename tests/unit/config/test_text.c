/* SPDX-License-Identifier: BSD-3-Clause */

#include <stdlib.h>
#include <sys/stat.h>

#include "app/odmrpd/config/file/text.h"
#include "tests/unit/config/fixture.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void
assert_decodes(const char *bytes, size_t len, const char *expected)
{
	struct config_error error;
	char *text = text_decode("f", bytes, len, len, &error);

	assert_non_null(text);
	assert_string_equal(text, expected);
	free(text);
}

static void
assert_not_text(const char *bytes, size_t len, const char *part)
{
	struct config_error error;

	assert_null(text_decode("f", bytes, len, len, &error));
	assert_contains(error.line, part);
}

static void
test_every_line_ends_in_one_line_feed(void **state)
{
	(void)state;
	assert_decodes(BYTES(""), "");
	assert_decodes(BYTES("x"), "x\n");
	assert_decodes(BYTES("x\r\n\r\ny\r\n"), "x\n\ny\n");
	assert_decodes(BYTES("x\r\ry\r"), "x\n\ny\n");
	assert_decodes(BYTES("x\r\n\x1a"), "x\n");
}

static void
test_unicode_encodings_become_utf8(void **state)
{
	(void)state;
	assert_decodes(BYTES("\xef\xbb\xbfxé"), "xé\n");
	assert_decodes(BYTES("\xff\xfex\0\xe9\0\r\0\n\0"), "xé\n");
	assert_decodes(BYTES("\xfe\xff\0x\xd8\x3d\xdc\xe1"), "x📡\n");
	assert_decodes(BYTES("x\0\xac\x20"), "x€\n");
	assert_decodes(BYTES("\0x\x20\xac"), "x€\n");
	assert_decodes(BYTES("\xff\xfe\0\0x\0\0\0"), "x\n");
	assert_decodes(BYTES("\0\0\0x"), "x\n");
}

static void
test_a_code_page_is_left_alone(void **state)
{
	(void)state;
	assert_decodes(BYTES("# caf\xe9"), "# caf\xe9\n");
}

static void
test_what_is_not_text_is_refused_at_its_line(void **state)
{
	(void)state;
	assert_not_text(BYTES("xx\r\ny\0z\n"), "f:2: a NUL byte");
	assert_not_text(BYTES("\xff\xfex\0\n\0y"), "f:2: the file opens as UTF-16LE");
	assert_not_text(BYTES("\xff\xfe\x00\xd8x\0"), "f:1: the file opens as UTF-16LE");
}

static void
test_a_file_is_read_up_to_its_limit(void **state)
{
	struct config_error error;
	char *text;

	(void)state;
	write_file("four", "1234");
	text = text_read("four", 4, &error);
	assert_string_equal(text, "1234\n");
	free(text);
	assert_null(text_read("four", 3, &error));
	assert_string_equal(error.line, "four: the file is too large; the limit is 3 bytes");
	assert_null(text_read("/dev/zero", 4096, &error));
	assert_contains(error.line, "too large");
}

static void
test_what_is_not_a_file_neither_hangs_nor_exits(void **state)
{
	struct config_error error;
	char *text;

	(void)state;
	assert_null(text_read("absent", 9, &error));
	assert_contains(error.line, "absent: No such file");
	assert_null(text_read(".", 9, &error));
	assert_contains(error.line, ".: Is a directory");
	assert_int_equal(mkfifo("fifo", 0600), 0);
	text = text_read("fifo", 9, &error);
	assert_string_equal(text, "");
	free(text);
}

static void
test_printable_means_utf8_without_controls(void **state)
{
	static const char *const bad[] = {
		"a\n",	"\x7f",	    "\xc2\x9b",	    "\xe9",	    "\xe2\x82",
		"\x80", "\xc0\xaf", "\xe0\x80\xaf", "\xed\xa0\x80", "\xf4\x90\x80\x80"};

	(void)state;
	assert_true(text_is_printable(" ~\"\\é€📡"));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_false(text_is_printable(bad[i]));
}

static void
test_an_error_stays_one_printable_line(void **state)
{
	struct config_error error;
	char path[2000] = {0};

	(void)state;
	config_fail(&error, "a\nb", 3, "%s", "\x1b[0m \xe9 é");
	assert_string_equal(error.line, "a\\x0ab:3: \\x1b[0m \\xe9 é");

	memset(path, 'p', sizeof(path) - 1);
	config_fail(&error, path, 3, "cause");
	for (int i = 0; i < 1000; i++)
		config_fail_more(&error, "€\n");
	assert_contains(error.line, "pp:3: cause€");
	assert_true(text_is_printable(error.line));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_line_ends_in_one_line_feed),
		cmocka_unit_test(test_unicode_encodings_become_utf8),
		cmocka_unit_test(test_a_code_page_is_left_alone),
		cmocka_unit_test(test_what_is_not_text_is_refused_at_its_line),
		cmocka_unit_test(test_a_file_is_read_up_to_its_limit),
		cmocka_unit_test(test_what_is_not_a_file_neither_hangs_nor_exits),
		cmocka_unit_test(test_printable_means_utf8_without_controls),
		cmocka_unit_test(test_an_error_stays_one_printable_line),
	};

	return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
