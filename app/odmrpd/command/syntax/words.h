/* SPDX-License-Identifier: BSD-3-Clause */

/* Splits a line into words. Blanks separate them, double quotes join, and # starts a comment. */

#ifndef APP_ODMRPD_COMMAND_SYNTAX_WORDS_H
#define APP_ODMRPD_COMMAND_SYNTAX_WORDS_H

#include <stdbool.h>
#include <stdio.h>

#include "app/odmrpd/command/server/protocol.h"

#define MAX_WORDS 32

struct words {
	const char *word[MAX_WORDS];
	unsigned int count;
	bool unfinished; /* nothing follows the last word, so more of it may yet be typed */
	bool question;	 /* the line ended in COMMAND_QUESTION, which is in no word */
	char storage[COMMAND_LINE_SIZE];
};

/* Returns NULL, or what is wrong with the line. */
const char *words_split(struct words *words, const char *line);

/* Writes a word so that words_split() reads it back. */
void words_quote(FILE *out, const char *word);

#endif
