/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/config/fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char *
replace(char *text, char from, char to)
{
	for (char *at = strchr(text, from); at != NULL; at = strchr(at, from))
		*at = to;
	return text;
}

static char *
with_quotes(const char *text)
{
	return replace(strdup(text), '\'', '"');
}

struct config *
try_parse(const char *text, struct config_error *error)
{
	char *quoted = with_quotes(text);
	struct config *config = config_parse("f", quoted, strlen(quoted), error);

	free(quoted);
	return config;
}

struct config *
parse(const char *text)
{
	struct config_error error;
	struct config *config = try_parse(text, &error);

	if (config == NULL)
		fail_msg("%s\nin: %s", error.line, text);
	return config;
}

void
assert_contains(const char *text, const char *part)
{
	if (strstr(text, part) == NULL)
		fail_msg("\n%s\ndoes not contain\n%s", text, part);
}

void
assert_refused(const char *text, const char *part)
{
	struct config_error error;

	if (try_parse(text, &error) != NULL)
		fail_msg("accepted: %s", text);
	assert_contains(replace(error.line, '"', '\''), part);
}

void
assert_json(const json_t *actual, const char *expected)
{
	char *text = json_dumps(actual, JSON_ENCODE_ANY);

	assert_non_null(text);
	assert_string_equal(replace(text, '"', '\''), expected);
	free(text);
}

int
enter_scratch(void **state)
{
	static char folder[] = P_tmpdir "/odmrpd-config-XXXXXX";

	*state = mkdtemp(folder);
	return *state != NULL ? chdir(folder) : -1;
}

static int
remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status;
	(void)type;
	(void)walk;
	return remove(path);
}

int
leave_scratch(void **state)
{
	return nftw(*state, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

void
write_file(const char *path, const char *text)
{
	char *quoted = with_quotes(text);
	FILE *file = fopen(path, "w");

	assert_non_null(file);
	fputs(quoted, file);
	assert_int_equal(fclose(file), 0);
	free(quoted);
}
