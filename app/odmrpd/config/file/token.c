/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/file/token.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define NAME_CHARACTERS DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_-"
#define PUNCTUATION "=:;,()[]{}"
#define SPACE " \t\n\f\v"
#define NO_BREAK_SPACE "\xc2\xa0" /* comes with text that is pasted from a page */
#define MAX_SHOWN 64

int
token_fail(const struct token *token, struct config_error *error, const char *complaint)
{
	return config_fail(error, token->file, token->line, "'%.*s' %s",
			   (int)(token->len < MAX_SHOWN ? token->len : MAX_SHOWN), token->text,
			   complaint);
}

static bool
starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static bool
token_is(const struct token *token, const char *word)
{
	return token->len == strlen(word) && strncasecmp(token->text, word, token->len) == 0;
}

/* The length of the space or comment that `text` opens with. An unclosed comment has none. */
static size_t
blank_len(const char *text)
{
	if (*text == '#' || starts_with(text, "//"))
		return strcspn(text, "\n");
	if (starts_with(text, "/*")) {
		const char *end = strstr(text + 2, "*/");

		return end != NULL ? (size_t)(end + 2 - text) : 0;
	}
	return starts_with(text, NO_BREAK_SPACE) ? strlen(NO_BREAK_SPACE) : strspn(text, SPACE);
}

static int
read_string(struct token *token, struct config_error *error)
{
	const char *text = token->text;
	bool has_nul = false;

	token->kind = TOKEN_STRING;
	for (token->len = 1; text[token->len] != '"'; token->len++) {
		const char *at = text + token->len;

		if (*at == '\n' || *at == '\0')
			return token_fail(token, error,
					  "is not closed; end it with \" on this line");
		has_nul |= strncasecmp(at, "\\x00", 4) == 0;
		if (starts_with(at, "\\\\") || starts_with(at, "\\\""))
			token->len++;
	}
	token->len++;
	return has_nul ? token_fail(token, error, "holds a NUL character; remove it") : 0;
}

/* Whether a number such as 10.000 is ambiguous: ten to some readers, ten thousand to others. */
static bool
may_mark_thousands(const struct token *token)
{
	size_t whole = strspn(token->text, DIGITS);

	return token->number >= 1 && whole <= 3 && token->len == whole + strlen(".000") &&
	       starts_with(token->text + whole, ".000");
}

static int
read_number(struct token *token, struct config_error *error)
{
	char *end;

	token->kind = TOKEN_NUMBER;
	token->len = (unsigned int)strspn(token->text, NAME_CHARACTERS "+.:");
	token->number = strtod(token->text, &end);
	end += strspn(end, "L");
	if (token->text[0] == '.' && isalpha((unsigned char)token->text[1]))
		return token_fail(token, error,
				  "is joined on by a point; write section = { key = value; };");
	if (end != token->text + token->len || !isfinite(token->number))
		return token_fail(
			token, error,
			"is not a number; write numbers without a unit, and text in double quotes");
	if (may_mark_thousands(token))
		return token_fail(token, error, "is ambiguous; write the number without a point");
	return 0;
}

static int
read_other(struct token *token, struct config_error *error)
{
	if (starts_with(token->text, "/*")) {
		token->len = 2;
		return token_fail(token, error, "is not closed; end the comment with */");
	}
	token->kind = TOKEN_INCLUDE;
	token->len = (unsigned int)strcspn(token->text, SPACE "\";");
	if (token_is(token, "@include"))
		return 0;
	return token_fail(token, error,
			  "is a syntax error; put text in straight double quotes (\"), "
			  "and comments after #");
}

int
token_next(struct token *token, struct config_error *error)
{
	const char *at = token->text + token->len;

	for (size_t len = blank_len(at); len > 0; len = blank_len(at)) {
		for (; len > 0; len--)
			token->line += *at++ == '\n';
	}
	token->text = at;
	if (*at == '"')
		return read_string(token, error);
	if (*at == '\0') {
		token->kind = TOKEN_END;
		token->len = 0;
	} else if (strchr(PUNCTUATION, *at) != NULL) {
		token->kind = TOKEN_PUNCTUATION;
		token->len = 1;
	} else if (isalpha((unsigned char)*at)) {
		token->len = (unsigned int)strspn(at, NAME_CHARACTERS);
		token->kind = token_is(token, "true") || token_is(token, "false") ? TOKEN_BOOLEAN
										  : TOKEN_NAME;
	} else {
		return strchr(DIGITS "+-.", *at) != NULL ? read_number(token, error)
							 : read_other(token, error);
	}
	return 0;
}
