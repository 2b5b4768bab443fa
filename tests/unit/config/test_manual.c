/* SPDX-License-Identifier: BSD-3-Clause */

/* The manual has a row for each key: | `key` | default | range | meaning | */

#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/config/file/text.h"
#include "app/odmrpd/config/keys/key.h"
#include "app/odmrpd/config/set.h"
#include "tests/unit/config/fixture.h"

#define MANUAL "docs/reference/configuration.md"
#define ROW_START "\n| `"

struct row {
	char usual[128];
	char range[128];
	char meaning[512];
};

static char *manual;

static int
read_manual(void **state)
{
	struct config_error error;

	(void)state;
	manual = text_read(MANUAL, DOCUMENT_MAX_BYTES, &error);
	return manual != NULL ? 0 : -1;
}

static int
free_manual(void **state)
{
	(void)state;
	free(manual);
	return 0;
}

static struct row
find_row(const char *name)
{
	struct row row = {0};
	const char *found;
	char start[96];

	snprintf(start, sizeof(start), ROW_START "%s` | ", name);
	found = strstr(manual, start);
	if (found == NULL || sscanf(found + strlen(start), "%127[^|]| %127[^|]| %511[^|]",
				    row.usual, row.range, row.meaning) != 3)
		fail_msg(MANUAL " has no row for %s", name);
	return row;
}

static void
assert_opens_with(const char *name, const char *cell, const char *start)
{
	cell += *cell == '`';
	if (strncmp(cell, start, strlen(start)) != 0 || strchr(" ,:`", cell[strlen(start)]) == NULL)
		fail_msg(MANUAL " says \"%s\" for %s, not \"%s\"", cell, name, start);
}

static void
check_row(const struct section *section, const struct key *key, const void *defaults)
{
	struct key_path path = key_path(section, key);
	struct row row = find_row(path.s);
	char range[64];

	if (key->type == &key_integer || key->type == &key_decimal) {
		snprintf(range, sizeof(range), "%.15g to %.15g", key->min, key->max);
		assert_opens_with(path.s, row.range, range);
	}
	for (size_t i = 0; key->choices != NULL && key->choices[i] != NULL; i++)
		assert_contains(row.range, key->choices[i]);
	if (key->type->release == NULL && !(key->flags & KEY_REQUIRED)) {
		json_t *value = key->type->to_json(key, (const char *)defaults + key->offset);
		char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));

		assert_opens_with(path.s, row.usual, text);
		free(text);
		json_decref(value);
	}
	if ((strstr(row.meaning, "Needs a restart") != NULL) != ((key->flags & KEY_RESTART) != 0))
		fail_msg(MANUAL " is wrong about whether %s \"Needs a restart\"", path.s);
}

static void
test_every_key_is_documented_with_its_default_and_range(void **state)
{
	struct config *config = parse(PORTS);

	(void)state;
	for (const struct section *const *section = sections; *section != NULL; section++) {
		for (const struct key *key = (*section)->keys; key->name != NULL; key++)
			check_row(*section, key,
				  *section == &ports_section ? (void *)config->ports : config);
	}
	config_free(config);
}

static bool
is_key(const char *name, size_t len)
{
	struct config_key key;

	for (unsigned int i = 0; config_key_at(i, &key); i++) {
		if (strlen(key.name) == len && strncmp(key.name, name, len) == 0)
			return true;
	}
	return false;
}

static void
test_every_documented_key_exists(void **state)
{
	(void)state;
	for (const char *at = manual; (at = strstr(at, ROW_START)) != NULL;) {
		at += strlen(ROW_START);
		if (!is_key(at, strcspn(at, "`")))
			fail_msg(MANUAL " has a row for %.*s", (int)strcspn(at, "`"), at);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_key_is_documented_with_its_default_and_range),
		cmocka_unit_test(test_every_documented_key_exists),
	};

	return cmocka_run_group_tests(tests, read_manual, free_manual);
}
