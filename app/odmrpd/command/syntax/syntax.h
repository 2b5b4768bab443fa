/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Matching words against a table of commands. A table is a list of arrays that ends in NULL, and
 * each array ends in a command with no syntax.
 */

#ifndef APP_ODMRPD_COMMAND_SYNTAX_SYNTAX_H
#define APP_ODMRPD_COMMAND_SYNTAX_SYNTAX_H

#include "app/odmrpd/command/call.h"
#include "app/odmrpd/command/syntax/words.h"

/* Runs the command that the words name, or fails the call with the first word that is wrong. */
void syntax_run(const struct command *const *catalog, struct call *call, const struct words *words);

/* What may come next, as an array of {word, help}. A word in <> stands for a value to type. */
json_t *syntax_complete(const struct command *const *catalog, const struct control *control,
			const struct words *words);

#endif
