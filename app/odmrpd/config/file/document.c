/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/file/document.h"

#include <stdlib.h>
#include <string.h>

#include "app/odmrpd/config/file/scan.h"

void
document_init(struct document *doc, struct config_error *error)
{
	*doc = (struct document){.error = error};
	config_init(&doc->tree);
}

void
document_destroy(struct document *doc)
{
	config_destroy(&doc->tree);
	for (unsigned int i = 0; i < doc->file_count; i++) {
		free(doc->files[i].name);
		free(doc->files[i].text);
	}
	free(doc->tokens);
}

static const struct token *
token_on_line(const struct document *doc, unsigned int line)
{
	if (line == 0 || doc->token_count == 0)
		return NULL;
	return &doc->tokens[(line < doc->token_count ? line : doc->token_count) - 1];
}

const struct token *
document_token(const struct document *doc, const config_setting_t *setting)
{
	return setting != NULL ? token_on_line(doc, config_setting_source_line(setting)) : NULL;
}

int
document_fail(const struct document *doc, const config_setting_t *setting, const char *format, ...)
{
	const struct token *token = document_token(doc, setting);
	va_list args;

	va_start(args, format);
	config_vfail(doc->error, token != NULL ? token->file : doc->files[0].name,
		     token != NULL ? token->line : 0, format, args);
	va_end(args);
	return -1;
}

static int
fail_syntax(const struct document *doc)
{
	const struct token *token = token_on_line(doc, (unsigned int)config_error_line(&doc->tree));
	const char *cause = config_error_text(&doc->tree);

	if (token == NULL)
		return document_fail(doc, NULL, "%s", cause);
	if (strstr(cause, "duplicate") != NULL)
		return token_fail(token, doc->error, "is set twice; keep one");
	return token_fail(token, doc->error, "is at a syntax error; " SYNTAX_ADVICE);
}

int
document_parse(struct document *doc, const char *name, char *text, bool may_include)
{
	char *prepared = scan(doc, name, text, may_include);
	int rc = -1;

	if (prepared != NULL)
		rc = config_read_string(&doc->tree, prepared) ? 0 : fail_syntax(doc);
	free(prepared);
	return rc;
}
