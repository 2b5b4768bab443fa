/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/source.h"

#include <stdlib.h>
#include <string.h>

#include "app/odmrpd/config/scan.h"

void
source_init(struct source *source, struct config_error *error)
{
	*source = (struct source){.error = error};
	config_init(&source->tree);
}

void
source_destroy(struct source *source)
{
	config_destroy(&source->tree);
	for (unsigned int i = 0; i < source->file_count; i++) {
		free(source->files[i].name);
		free(source->files[i].text);
	}
	free(source->tokens);
}

static const struct token *
token_on_line(const struct source *source, unsigned int line)
{
	if (line == 0 || source->token_count == 0)
		return NULL;
	return &source->tokens[(line < source->token_count ? line : source->token_count) - 1];
}

const struct token *
source_token(const struct source *source, const config_setting_t *setting)
{
	return setting != NULL ? token_on_line(source, config_setting_source_line(setting)) : NULL;
}

int
source_fail(const struct source *source, const config_setting_t *setting, const char *format, ...)
{
	const struct token *token = source_token(source, setting);
	va_list args;

	va_start(args, format);
	config_vfail(source->error, token != NULL ? token->file : source->files[0].name,
		     token != NULL ? token->line : 0, format, args);
	va_end(args);
	return -1;
}

static int
fail_syntax(const struct source *source)
{
	const struct token *token =
		token_on_line(source, (unsigned int)config_error_line(&source->tree));
	const char *cause = config_error_text(&source->tree);

	if (token == NULL)
		return source_fail(source, NULL, "%s", cause);
	if (strstr(cause, "duplicate") != NULL)
		return token_fail(token, source->error, "is set twice; keep one");
	return token_fail(token, source->error, "is at a syntax error; " SYNTAX_ADVICE);
}

int
source_parse(struct source *source, const char *name, char *text, bool may_include)
{
	char *prepared = scan(source, name, text, may_include);
	int rc = -1;

	if (prepared != NULL)
		rc = config_read_string(&source->tree, prepared) ? 0 : fail_syntax(source);
	free(prepared);
	return rc;
}
