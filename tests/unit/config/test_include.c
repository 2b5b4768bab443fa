/* SPDX-License-Identifier: BSD-3-Clause */

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "app/odmrpd/config/file/document.h"
#include "tests/unit/config/fixture.h"

static void
assert_load_fails(const char *text, const char *part)
{
	struct config_error error;

	write_file("main", text);
	assert_null(config_load("main", &error));
	assert_contains(error.line, part);
}

static void
test_included_files_are_decoded_and_found_beside_their_parent(void **state)
{
	struct config_error error;
	struct config *config;

	(void)state;
	assert_int_equal(mkdir("etc", 0700), 0);
	write_file("main", "# @include 'absent'\n@include 'etc/first'\nworkers = 3;");
	write_file("etc/first", "\xef\xbb\xbfports = (\r\n  @include 'second'\r\n); # end");
	write_file("etc/second", "# caf\xe9\r" RADIO);
	config = config_load("main", &error);
	assert_non_null(config);
	assert_int_equal(config->workers, 3);
	assert_string_equal(config->ports[0].defined_at, "etc/second:2");
	config_free(config);
}

static void
test_errors_name_the_file_that_holds_them(void **state)
{
	(void)state;
	write_file("part", "\n\n\nworkers = 4294967297;");
	assert_load_fails(PORTS "@include 'part'", "part:4: workers is 4294967297");
	write_file("part", "\n\n\n" PORTS);
	assert_load_fails("@include 'part'\nworkers = 0;", "main:2: workers is 0");
	write_file("part", "/* open");
	assert_load_fails("@include 'part'\n*/", "part:1: '/*' is not closed");
}

static void
test_what_cannot_be_included_is_named(void **state)
{
	(void)state;
	assert_load_fails("\n@include 'absent'", "main:2: cannot include absent: No such file");
	assert_load_fails("\n@include '/'", "main:2: cannot include /: Is a directory");
	assert_load_fails("\n@include part", "main:2: 'part' is not a file name");
}

static void
test_depth_is_limited(void **state)
{
	struct config_error error;
	struct config *config;
	char name[16], text[32];

	(void)state;
	for (int i = 0; i <= DOCUMENT_MAX_INCLUDE_DEPTH; i++) {
		snprintf(name, sizeof(name), "%d", i);
		snprintf(text, sizeof(text), "@include '%d'", i + 1);
		write_file(name, i < DOCUMENT_MAX_INCLUDE_DEPTH ? text : PORTS);
	}
	config = config_load("0", &error);
	assert_non_null(config);
	config_free(config);
	assert_load_fails("@include '0'", "7:1: includes go more than 8 deep");
	assert_load_fails("@include 'main'", "does a file include itself?");
}

static void
write_repeated(const char *path, const char *text, size_t count)
{
	char *all = calloc(count + 1, strlen(text));

	assert_non_null(all);
	for (char *end = all; count > 0; count--)
		end = stpcpy(end, text);
	write_file(path, all);
	free(all);
}

static void
test_the_whole_is_limited(void **state)
{
	(void)state;
	write_repeated("half", "\n", DOCUMENT_MAX_BYTES / 2);
	assert_load_fails("@include 'half'\n@include 'half'", "main:2: the files together are too");
	write_file("empty", "");
	write_repeated("many", "@include 'empty'\n", DOCUMENT_MAX_FILES);
	assert_load_fails("@include 'many'", "many:255: too many files");
	write_repeated("settings", "a = 1;\n", 5000);
	assert_load_fails("@include 'settings'", "settings:4097: too many settings");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_included_files_are_decoded_and_found_beside_their_parent),
		cmocka_unit_test(test_errors_name_the_file_that_holds_them),
		cmocka_unit_test(test_what_cannot_be_included_is_named),
		cmocka_unit_test(test_depth_is_limited),
		cmocka_unit_test(test_the_whole_is_limited),
	};

	return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
