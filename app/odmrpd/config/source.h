/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A file and those that it includes, prepared for libconfig.
 *
 * libconfig 1.5 wraps large integers, drops "\x00", takes an unclosed comment for the end of the
 * file, opens included files by itself and exits if one is a directory. So it is handed tokens
 * that it cannot misread: no comments or includes, names in lower case, every number as a float
 * and every array as a list. Each has a line of its own, so that the line numbers that libconfig
 * reports lead back to a token and its place.
 */

#ifndef APP_ODMRPD_CONFIG_SOURCE_H
#define APP_ODMRPD_CONFIG_SOURCE_H

#include <libconfig.h>
#include <stdbool.h>

#include "app/odmrpd/config/token.h"

#define SOURCE_MAX_BYTES ((size_t)1 << 20) /* of all files together */
#define SOURCE_MAX_FILES 256
#define SOURCE_MAX_INCLUDE_DEPTH 8

struct source_file {
	char *name;
	char *text;
};

struct source {
	config_t tree;
	struct config_error *error;
	struct source_file files[SOURCE_MAX_FILES];
	unsigned int file_count;
	struct token *tokens; /* one for each line that libconfig saw */
	unsigned int token_count;
};

/* An empty tree. Every failure below returns -1 and is described in `error`. */
void source_init(struct source *source, struct config_error *error);
void source_destroy(struct source *source);

/* Fills the tree from decoded text, which it takes over. */
int source_parse(struct source *source, const char *name, char *text, bool may_include);

/* Where a setting was written; NULL if it is NULL, the root or not from a file. */
const struct token *source_token(const struct source *source, const config_setting_t *setting);

/* Describes an error at a setting, or failing that in the first file. */
int source_fail(const struct source *source, const config_setting_t *setting, const char *format,
		...) __attribute__((format(printf, 3, 4)));

#endif
