/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/render.h"

#include "tests/unit/command/rig.h"

/* `slices` is an array of the results of one command. */
static const char *
rendered(const char *slices, const char *layout, bool json)
{
	static char text[1024];
	struct render render = {.out = fmemopen(text, sizeof(text), "w"), .json = json};
	json_auto_t *results = json_of(slices);

	for (size_t i = 0; i < json_array_size(results); i++)
		render_result(&render, json_array_get(results, i), layout);
	render_end(&render);
	fclose(render.out);
	return text;
}

static void
a_table_aligns_and_repeats_its_heading_only_to_widen(void **state)
{
	(void)state;
	assert_string_equal(rendered("[[{'port': 'caf\\u00e9', 'n': 10, 'out': ['a', 'b']},"
				     "  {'port': null, 'n': 2, 'out': []}],"
				     " [{'port': 'x', 'n': 3, 'out': true}],"
				     " [{'port': 'x', 'n': 400, 'out': false}]]",
				     NULL, false),
			    "PORT   N  OUT\n"
			    "caf\xc3\xa9  10  a,b\n"
			    "-      2  -\n"
			    "x      3  yes\n"
			    "PORT    N  OUT\n"
			    "x     400  no\n");
}

static void
a_block_nests(void **state)
{
	(void)state;
	assert_string_equal(
		rendered("[{'a': 1, 'list': ['x', 'y'], 'in': {'b': 0.5}, 'rows': [{'c': 'z'}]}]",
			 NULL, false),
		"a:     1\n"
		"list:  x\n"
		"       y\n"
		"in:\n"
		"  b:  0.5\n"
		"rows:\n"
		"  C\n"
		"  z\n");
	assert_string_equal(rendered("[[{'a': 1}], [{'a': 2}]]", LAYOUT_BLOCKS, false),
			    "a:  1\n\na:  2\n");
}

static void
zeros_are_hidden_from_text_only(void **state)
{
	(void)state;
	assert_string_equal(rendered("[{'long': 0, 'b': 2}]", LAYOUT_NONZERO, false), "b:  2\n");
	assert_string_equal(rendered("[{'a': 0}]", LAYOUT_NONZERO, false), "(none)\n");
	assert_string_equal(rendered("[{'a': 0}]", LAYOUT_NONZERO, true), "{\"a\": 0}\n");
}

static void
slices_make_one_json_array(void **state)
{
	json_auto_t *whole = json_of(rendered("[[], [{'a': 1}, {'a': 2}], [], [3]]", NULL, true));

	(void)state;
	assert_json(whole, "[{'a': 1}, {'a': 2}, 3]");
	assert_string_equal(rendered("[[]]", NULL, true), "[]\n");
	assert_string_equal(rendered("[[]]", NULL, false), "(none)\n");
}

static void
text_cannot_drive_the_terminal(void **state)
{
	(void)state;
	assert_string_equal(rendered("[{'a': '%s\\u001b[2J\\n\\u009b'}]", NULL, false),
			    "a:  %s\\x1b[2J\\x0a\\x9b\n");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_table_aligns_and_repeats_its_heading_only_to_widen),
		cmocka_unit_test(a_block_nests),
		cmocka_unit_test(zeros_are_hidden_from_text_only),
		cmocka_unit_test(slices_make_one_json_array),
		cmocka_unit_test(text_cannot_drive_the_terminal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
