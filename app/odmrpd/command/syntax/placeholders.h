/* SPDX-License-Identifier: BSD-3-Clause */

/* The placeholders that a command's syntax may use, and the words that each takes. */

#ifndef APP_ODMRPD_COMMAND_SYNTAX_PLACEHOLDERS_H
#define APP_ODMRPD_COMMAND_SYNTAX_PLACEHOLDERS_H

#include <jansson.h>

#include "app/odmrpd/command/syntax/arguments.h"
#include "control/context.h"

struct number_range {
	size_t offset; /* in struct arguments, of a uint32_t if `whole`, or else of a double */
	double least;
	double most;
	bool whole;
};

struct placeholder {
	const char *name;
	const char *help; /* follows "expected" in an error message */
	/*
	 * One of these stores the word in `arguments`, and returns whether it is valid. If both are
	 * NULL, the word must be a number in `range`.
	 */
	bool (*parse)(struct arguments *arguments, const char *word);
	bool (*look_up)(struct arguments *arguments, const struct control *control,
			const char *word);
	struct number_range range;
	/* For completion: appends every valid word. NULL if they cannot be listed. */
	void (*list)(json_t *words, const struct control *control);
};

/* The placeholder that a token of a syntax names, or NULL if the token is a keyword. */
const struct placeholder *placeholder_find(const char *token);
bool placeholder_take(const struct placeholder *placeholder, struct arguments *arguments,
		      const struct control *control, const char *word);

/* The word that LEVEL takes for a level from RTE_LOG_ERR to RTE_LOG_DEBUG. */
const char *placeholder_level_name(uint32_t level);

#endif
