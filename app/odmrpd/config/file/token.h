/* SPDX-License-Identifier: BSD-3-Clause */

/* Splits text into the tokens of libconfig's syntax, and reports mistakes within a token. */

#ifndef APP_ODMRPD_CONFIG_FILE_TOKEN_H
#define APP_ODMRPD_CONFIG_FILE_TOKEN_H

#include <stdbool.h>

#include "app/odmrpd/config/error.h"

#define SYNTAX_ADVICE "write key = value; with text in double quotes and commas between entries"

enum token_kind {
	TOKEN_END,
	TOKEN_NAME,
	TOKEN_BOOLEAN,
	TOKEN_NUMBER,
	TOKEN_STRING,
	TOKEN_PUNCTUATION,
	TOKEN_INCLUDE,
};

struct token {
	enum token_kind kind;
	const char *file;
	unsigned int line;
	const char *text; /* as written, and not terminated */
	unsigned int len;
	double number;
};

/*
 * Moves on to the next token of decoded text. Start from an empty token at the start of line 1.
 * Returns 0, or -1 with `error` set.
 */
int token_next(struct token *token, struct config_error *error);

/* Describes an error as the quoted token followed by `complaint`. Returns -1. */
int token_fail(const struct token *token, struct config_error *error, const char *complaint);

#endif
