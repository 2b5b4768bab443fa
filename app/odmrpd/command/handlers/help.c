/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands about the command line itself: help, load and quit. */

#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/monitor/counter_groups.h"

static void
help(struct call *call)
{
	const char *word = call->arguments.name;
	json_auto_t *rows = json_array();

	for (const struct command *const *group = command_catalog; *group != NULL; group++) {
		for (const struct command *command = *group; command->syntax != NULL; command++) {
			if (word == NULL || strcasestr(command->syntax, word) != NULL)
				json_array_append_new(rows, json_pack("{ss ss}", "command",
								      command->syntax, "help",
								      command->help));
		}
	}
	if (word != NULL && json_array_size(rows) == 0)
		call_fail(call, "no command has \"%s\" in it; \"help\" lists them all", word);
	else
		call_reply(call, json_incref(rows));
}

static void
help_counters(struct call *call)
{
	json_t *rows = json_array();

	for (const struct counter_group *group = counter_groups; group->name != NULL; group++) {
		for (unsigned int i = 0; i < group->count; i++)
			json_array_append_new(rows, json_pack("{ss ss ss}", "group", group->name,
							      "counter", group->info[i].name,
							      "help", group->info[i].help));
	}
	call_reply(call, rows);
}

/* `load` and `quit` are listed only for help and completion; shell/script.c carries them out. */
static void
left_to_client(struct call *call)
{
	call_fail(call, "this command belongs to odmrpctl and odmrpd -i, not to the socket");
}

const struct command shell_commands[] = {
	{"help", "List the commands", help, NULL},
	{"help counters", "Say what each counter counts", help_counters, NULL},
	{"help WORD", "List the commands that have this word", help, NULL},
	{"load FILE", "Run a file of commands, up to the first that fails", left_to_client, NULL},
	{"quit", "Leave the shell; in odmrpd -i, that ends the daemon", left_to_client, NULL},
	{0},
};
