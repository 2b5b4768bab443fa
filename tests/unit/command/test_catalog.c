/* SPDX-License-Identifier: BSD-3-Clause */

/* The real commands, as far as they need only a router. */

#include "app/odmrpd/command/catalog.h"

#include <ctype.h>

#include "app/odmrpd/command/syntax/placeholders.h"
#include "app/odmrpd/command/syntax/words.h"
#include "control/odmrp/inspect.h"
#include "tests/unit/command/rig.h"

#define SESSIONS 10000
#define GROUPS_PER_SOURCE 1000
#define MEMBERS 1000
#define MAX_SLICE 128

static void
every_placeholder_exists(void **state)
{
	struct words tokens;

	(void)state;
	for (const struct command *const *group = command_catalog; *group != NULL; group++) {
		for (const struct command *command = *group; command->syntax != NULL; command++) {
			assert_null(words_split(&tokens, command->syntax));
			for (unsigned int i = 0; i < tokens.count; i++) {
				char *token = (char *)tokens.word[i];

				token[strcspn(token, "]")] = '\0';
				if (isupper((unsigned char)*token) && !placeholder_find(token))
					fail_msg("placeholders.c has no %s", token);
			}
		}
	}
}

static struct session_key
numbered_key(unsigned int number)
{
	unsigned int group = number % GROUPS_PER_SOURCE;
	uint8_t source_bytes[] = {10, 1, number / GROUPS_PER_SOURCE, 1};
	uint8_t group_bytes[] = {239, 1, group / 256, group % 256};

	return (struct session_key){ip_addr_from_wire(IP_V4, source_bytes),
				    ip_addr_from_wire(IP_V4, group_bytes)};
}

/* Checks that it lists these keys' groups in order, a bounded slice a turn. */
static void
assert_lists(struct rig *rig, const char *line, unsigned int first, unsigned int count)
{
	unsigned int next = first;

	for (rig_result(rig, line);; rig_read(rig)) {
		json_t *rows = json_object_get(rig->message, "result");

		assert_in_range(json_array_size(rows), 0, MAX_SLICE);
		for (size_t i = 0; i < json_array_size(rows); i++) {
			struct session_key key = numbered_key(next++);
			json_t *group = json_object_get(json_array_get(rows, i), "group");

			assert_string_equal(json_string_value(group), ip_addr_text(&key.group).s);
		}
		if (!json_is_true(json_object_get(rig->message, "more")))
			break;
	}
	assert_int_equal(next - first, count);
}

static void
many_sessions_are_listed_in_slices(void **state)
{
	struct rig *rig = *state;

	for (unsigned int i = 0; i < SESSIONS; i++) {
		struct session_key key = numbered_key(i);

		odmrp_first_data(rig->context.router->odmrp, RIG_LAN, &key, NULL);
	}
	assert_lists(rig, "show routes", 0, SESSIONS);
	assert_lists(rig, "show routes source 10.1.9.1", 0, GROUPS_PER_SOURCE);
	assert_lists(rig, "show routes group 239.1.1.0/24 source 10.1.7.0/24", 256, 256);
	assert_lists(rig, "show routes group ff05::/16", 0, 0);
}

static void
many_members_are_listed_in_slices(void **state)
{
	struct rig *rig = *state;

	for (unsigned int i = 0; i < MEMBERS; i++) {
		struct session_key key = numbered_key(i);

		assert_int_equal(membership_join(rig->context.router->membership, RIG_LAN, &key),
				 0);
	}
	assert_lists(rig, "show members", 0, MEMBERS);
	assert_lists(rig, "show members group 239.1.2.0/24 source 10.1.0.1", 512, 256);
	assert_lists(rig, "show members source 10.1.0.2", 0, 0);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_placeholder_exists),
		RIG_TEST(many_sessions_are_listed_in_slices, command_catalog),
		RIG_TEST(many_members_are_listed_in_slices, command_catalog),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
