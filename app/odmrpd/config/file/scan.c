/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/file/scan.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "app/odmrpd/config/file/text.h"

#define MAX_NESTING 8
/* libconfig compares each name with all before it in its group. */
#define MAX_SETTINGS 4096

struct scanner {
	struct document *doc;
	struct config_error *error;
	FILE *out;
	FILE *tokens; /* grows source->tokens */
	bool may_include;
	size_t bytes;
	unsigned int settings;
	struct token previous;
	/* The current token of each open file. */
	struct token reading[1 + DOCUMENT_MAX_INCLUDE_DEPTH];
	unsigned int depth;
	struct token brackets[MAX_NESTING];
	unsigned int nesting;
};

static bool
is_one_of(const struct token *token, const char *punctuation)
{
	return token->kind == TOKEN_PUNCTUATION && strchr(punctuation, *token->text) != NULL;
}

static bool
in_list(const struct scanner *scanner)
{
	return scanner->nesting > 0 && is_one_of(&scanner->brackets[scanner->nesting - 1], "([");
}

/* Takes over `name` and `text`. */
static void
enter_file(struct scanner *scanner, char *name, char *text)
{
	struct document *doc = scanner->doc;

	doc->files[doc->file_count].name = name;
	doc->files[doc->file_count++].text = text;
	scanner->reading[scanner->depth++] = (struct token){.file = name, .line = 1, .text = text};
	scanner->bytes += strlen(text);
}

/* A relative path starts from the file that names it. */
static char *
included_path(const struct token *name)
{
	const char *slash = strrchr(name->file, '/');
	int folder_len = slash != NULL && name->text[1] != '/' ? (int)(slash + 1 - name->file) : 0;
	char *path;

	if (asprintf(&path, "%.*s%.*s", folder_len, name->file, (int)name->len - 2,
		     name->text + 1) < 0)
		return NULL;
	return path;
}

static int
include(struct scanner *scanner, struct token *token)
{
	struct config_error *error = scanner->error;
	struct config_error cause = {"out of memory"};
	char *path, *text;

	if (!scanner->may_include)
		return token_fail(token, error, "works only in a file");
	if (token_next(token, error) < 0)
		return -1;
	if (token->kind != TOKEN_STRING)
		return token_fail(token, error, "is not a file name; write @include \"FILE\"");
	if (scanner->depth > DOCUMENT_MAX_INCLUDE_DEPTH)
		return config_fail(error, token->file, token->line,
				   "includes go more than %d deep; does a file include itself?",
				   DOCUMENT_MAX_INCLUDE_DEPTH);
	if (scanner->doc->file_count == DOCUMENT_MAX_FILES)
		return config_fail(error, token->file, token->line,
				   "too many files; the limit is %d", DOCUMENT_MAX_FILES);

	path = included_path(token);
	text = path != NULL ? text_read(path, DOCUMENT_MAX_BYTES, &cause) : NULL;
	if (text == NULL) {
		free(path);
		return config_fail(error, token->file, token->line, "cannot include %s",
				   cause.line);
	}
	enter_file(scanner, path, text);
	if (scanner->bytes > DOCUMENT_MAX_BYTES)
		return config_fail(error, token->file, token->line,
				   "the files together are too large; the limit is %zu bytes",
				   DOCUMENT_MAX_BYTES);
	return 0;
}

static char
closer_of(const struct token *bracket)
{
	return strchr("()[]{}", *bracket->text)[1];
}

static int
match_brackets(struct scanner *scanner, const struct token *token)
{
	const struct token *open;

	if (is_one_of(token, "([{")) {
		if (scanner->nesting == MAX_NESTING)
			return token_fail(token, scanner->error,
					  "is nested too deeply; close the brackets before it");
		scanner->brackets[scanner->nesting++] = *token;
	}
	if (!is_one_of(token, ")]}"))
		return 0;
	if (scanner->nesting == 0)
		return token_fail(token, scanner->error, "closes nothing; remove it");
	open = &scanner->brackets[--scanner->nesting];
	if (*token->text == closer_of(open))
		return 0;
	token_fail(token, scanner->error, "does not match");
	return config_fail_more(scanner->error, " the '%c' of line %u; close that with '%c'",
				*open->text, open->line, closer_of(open));
}

/*
 * Catches misplaced tokens before libconfig does. It would only say "syntax error", and it leaks
 * memory if the error is at a string.
 */
static int
check_position(struct scanner *scanner, const struct token *token)
{
	const struct token *previous = &scanner->previous;
	bool wants_value =
		is_one_of(previous, "=:") || (in_list(scanner) && is_one_of(previous, "([,"));

	if (token->kind == TOKEN_NAME && is_one_of(previous, "=:") && token->line != previous->line)
		return token_fail(previous, scanner->error,
				  "has no value; give one or remove the key");
	if (token->kind == TOKEN_NAME && is_one_of(previous, "=:"))
		return token_fail(token, scanner->error,
				  "is not a value; write a number, true, false, "
				  "or text in double quotes");
	if (token->kind == TOKEN_STRING && previous->kind == TOKEN_STRING && in_list(scanner))
		return token_fail(token, scanner->error, "needs a comma before it");
	if (token->kind == TOKEN_STRING && previous->kind != TOKEN_STRING && !wants_value)
		return token_fail(token, scanner->error, "is at a syntax error; " SYNTAX_ADVICE);
	/* libconfig 1.7 accepts this in a list, and 1.5 does not. */
	if (is_one_of(token, ",") && is_one_of(previous, ","))
		return token_fail(token, scanner->error, "is at a syntax error; " SYNTAX_ADVICE);
	if (token->kind == TOKEN_NAME && ++scanner->settings > MAX_SETTINGS)
		return config_fail(scanner->error, token->file, token->line,
				   "too many settings; the limit is %d", MAX_SETTINGS);
	return 0;
}

static void
write_token(FILE *out, const struct token *token)
{
	if (token->kind == TOKEN_NUMBER) {
		fprintf(out, "%.17e", token->number);
	} else if (token->kind == TOKEN_STRING) {
		fwrite(token->text, 1, token->len, out);
	} else if (is_one_of(token, "[]")) {
		fputc(*token->text == '[' ? '(' : ')', out);
	} else {
		for (unsigned int i = 0; i < token->len; i++)
			fputc(tolower((unsigned char)token->text[i]), out);
	}
}

static void
emit(struct scanner *scanner, const struct token *token)
{
	/* A comma may follow a list's last entry too. */
	if (is_one_of(&scanner->previous, ",") && is_one_of(token, ")]")) {
		fseek(scanner->out, -1, SEEK_CUR);
		fputc(' ', scanner->out);
	}
	/* libconfig gives a string the line of the token after it, so the two share a line. */
	if (scanner->previous.kind != TOKEN_STRING || token->kind != TOKEN_PUNCTUATION) {
		if (scanner->doc->token_count++ > 0)
			fputc('\n', scanner->out);
		fwrite(token, sizeof(*token), 1, scanner->tokens);
	}
	write_token(scanner->out, token);
}

static int
scan_token(struct scanner *scanner)
{
	struct token *token = &scanner->reading[scanner->depth - 1];

	if (token_next(token, scanner->error) < 0)
		return -1;
	if (token->kind == TOKEN_END) {
		scanner->depth--;
		return 0;
	}
	if (token->kind == TOKEN_INCLUDE)
		return include(scanner, token);
	if (check_position(scanner, token) < 0)
		return -1;
	emit(scanner, token);
	scanner->previous = *token;
	return match_brackets(scanner, token);
}

static int
scan_files(struct scanner *scanner)
{
	const struct token *open;

	while (scanner->depth > 0) {
		if (scan_token(scanner) < 0)
			return -1;
	}
	if (scanner->nesting == 0)
		return 0;
	open = &scanner->brackets[scanner->nesting - 1];
	token_fail(open, scanner->error, "is not closed");
	return config_fail_more(scanner->error, "; end it with '%c'", closer_of(open));
}

/* Closes a stream in memory. Returns whether it holds all that was written to it. */
static bool
close_stream(FILE *stream)
{
	bool failed = stream == NULL || ferror(stream);

	return stream != NULL && fclose(stream) == 0 && !failed;
}

char *
scan(struct document *doc, const char *name, char *text, bool may_include)
{
	char *prepared = NULL, *tokens = NULL;
	size_t prepared_len, tokens_len;
	struct scanner scanner = {
		.doc = doc,
		.error = doc->error,
		.out = open_memstream(&prepared, &prepared_len),
		.tokens = open_memstream(&tokens, &tokens_len),
		.may_include = may_include,
	};
	bool whole;
	int rc = 0;

	enter_file(&scanner, strdup(name), text);
	whole = doc->files[0].name != NULL && scanner.out != NULL && scanner.tokens != NULL;
	if (whole)
		rc = scan_files(&scanner);
	whole &= close_stream(scanner.out);
	whole &= close_stream(scanner.tokens);
	doc->tokens = (void *)tokens;
	if (!whole)
		rc = config_fail(doc->error, name, 0, "out of memory");
	if (rc == 0)
		return prepared;
	free(prepared);
	return NULL;
}
