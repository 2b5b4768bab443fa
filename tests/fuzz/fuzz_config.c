/* SPDX-License-Identifier: BSD-3-Clause */

/* The input is a configuration file. It is refused in one printable line, or it can be shown. */

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/config/running.h"
#include "app/odmrpd/config/set.h"
#include "tests/fuzz/fuzz.h"

#define PORTS                                                                                      \
	"ports = ({name = \"a\"; role = \"mesh\"; medium = \"wired\"; device = \"net_null0\";"     \
	" vlan = 7; addresses = [\"10.0.0.1/24\", \"fe80::1/64\"];},\n"                            \
	"{name = \"b\"; role = \"host\"; interface = \"eth0\"; join = [\"239.1.2.3\"];"            \
	" sources = [\"10.1.0.0/16\"];}, /* c */ {name = \"c\"; role = \"host\"; tap = \"t\";});\n"

static void
check_error(const struct config_error *error)
{
	json_auto_t *as_utf8 = json_string(error->line);

	assert_non_null(as_utf8);
	assert_true(error->line[0] != '\0');
	for (const char *at = error->line; *at != '\0'; at++)
		assert_false(iscntrl((unsigned char)*at));
}

static void
check_shown(const struct config *config)
{
	json_auto_t *shown = config_to_json(config);
	char *text = json_dumps(shown, 0);

	assert_non_null(text);
	assert_int_equal(json_array_size(json_object_get(shown, "ports")), config->port_count);
	free(text);
}

void
fuzz_one(struct input input)
{
	struct config_error error;
	struct config *config = config_parse("f", input.at, input.len, &error);

	if (config == NULL)
		check_error(&error);
	else
		check_shown(config);
	config_free(config);
}

/* One for each key, so that new keys are covered as they come. */
void
fuzz_seeds(void)
{
	static const char *const values[] = {"100", "true", "[\"239.0.0.0/8\"]"};
	struct config_key key;
	char text[1024];

	fuzz_seed(PORTS, strlen(PORTS));
	for (unsigned int i = 0; config_key_at(i, &key); i++) {
		char *dot = strchr(key.name, '.');

		if (dot != NULL)
			*dot = '\0';
		for (size_t j = 0; j < ARRAY_SIZE(values); j++) {
			if (dot == NULL)
				snprintf(text, sizeof(text), PORTS "%s = %s;", key.name, values[j]);
			else if (strcmp(key.name, "ports") == 0)
				snprintf(text, sizeof(text),
					 "ports = ({name = \"a\"; role = \"host\"; interface = "
					 "\"e\"; %s = %s;});",
					 dot + 1, values[j]);
			else
				snprintf(text, sizeof(text), PORTS "%s = {%s = %s;};", key.name,
					 dot + 1, values[j]);
			fuzz_seed(text, strlen(text));
		}
	}
}
