/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Matches a line's words against a catalog of commands, to run one or to complete the line. A
 * catalog is a list of arrays that ends in NULL; each array ends in a command with no syntax.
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
