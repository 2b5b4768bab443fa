/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is what a client writes to the control socket. Every answer is a line of JSON with a
 * result or an error. Commands that need workers or ports are parsed, but not carried out.
 */

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/config/set.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/command/rig.h"

#define MAX_COMMANDS 128
#define CONFIG "ports = ({name = \"a\"; role = \"mesh\"; interface = \"e\";});"

static void
stand_in(struct call *call)
{
	const struct arguments *arguments = &call->arguments;
	struct config_error error;
	struct config *config;

	if (arguments->value == NULL) {
		call_reply(call, value_text(arguments->name));
		return;
	}
	config = config_parse("f", CONFIG, strlen(CONFIG), &error);
	if (config_set(config, arguments->name, arguments->value, &error) < 0)
		call_fail(call, "%s", error.line);
	else
		call_reply(call, value_text(arguments->value));
	config_free(config);
}

static const struct command *
all_commands(void)
{
	static struct command commands[MAX_COMMANDS + 1];
	unsigned int count = 0;

	for (const struct command *const *group = command_catalog; *group != NULL; group++) {
		for (const struct command *command = *group; command->syntax != NULL; command++) {
			assert_true(count < MAX_COMMANDS);
			commands[count] = *command;
			if (*group != member_commands && *group != neighbor_commands)
				commands[count].run = stand_in;
			count++;
		}
	}
	return commands;
}

static void
check_answers(char *text)
{
	for (char *end; (end = strchr(text, '\n')) != NULL; text = end + 1) {
		json_auto_t *answer = json_loadb(text, (size_t)(end - text), 0, NULL);

		assert_true((json_object_get(answer, "result") != NULL) !=
			    json_is_string(json_object_get(answer, "error")));
	}
	assert_string_equal(text, "");
}

void
fuzz_one(struct input input)
{
	static struct rig rig;
	const struct command *const table[] = {all_commands(), NULL};
	char *text;
	size_t size;
	FILE *answers = open_memstream(&text, &size);

	rig_open(&rig, table);
	assert_int_equal(send(rig.fd, input.at, input.len, 0), input.len);
	shutdown(rig.fd, SHUT_WR);
	while (rig.connection != NULL) {
		char part[BUFSIZ];
		ssize_t len;

		rig_turn(&rig);
		while ((len = recv(rig.fd, part, sizeof(part), MSG_DONTWAIT)) > 0)
			fwrite(part, 1, (size_t)len, answers);
	}
	fclose(answers);
	check_answers(text);
	free(text);
	rig_close(&rig);
}

void
fuzz_seeds(void)
{
	static const char *const lines[] = {
		"join \"lan 0\" 239.1.2.3 source 10.0.0.9\nshow members group 239.0.0.0/8\n",
		"join \"lan 0\" ff0e::1\nleave \"lan 0\" ff0e::1 # again\n",
		"set protocol.jitter_ms 5\nset protocol.asym false\nset log debug type pmd.*\n",
		"show port ?\nsh?\n\003top interval 100 rows 5 count 1 source 10.0.0.0/8",
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++)
		fuzz_seed(lines[i], strlen(lines[i]));
	for (const struct command *command = all_commands(); command->syntax != NULL; command++)
		fuzz_seed(command->syntax, strlen(command->syntax));
}
