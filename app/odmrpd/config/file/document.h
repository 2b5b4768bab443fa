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

#ifndef APP_ODMRPD_CONFIG_FILE_DOCUMENT_H
#define APP_ODMRPD_CONFIG_FILE_DOCUMENT_H

#include <libconfig.h>
#include <stdbool.h>

#include "app/odmrpd/config/file/token.h"

#define DOCUMENT_MAX_BYTES ((size_t)1 << 20) /* of all files together */
#define DOCUMENT_MAX_FILES 256
#define DOCUMENT_MAX_INCLUDE_DEPTH 8

struct document_file {
	char *name;
	char *text;
};

struct document {
	config_t tree;
	struct config_error *error;
	struct document_file files[DOCUMENT_MAX_FILES];
	unsigned int file_count;
	struct token *tokens; /* one for each line that libconfig saw */
	unsigned int token_count;
};

/* An empty tree. Every failure below returns -1 and is described in `error`. */
void document_init(struct document *doc, struct config_error *error);
void document_destroy(struct document *doc);

/* Fills the tree from decoded text, which it takes over. */
int document_parse(struct document *doc, const char *name, char *text, bool may_include);

/* Where a setting was written; NULL if it is NULL, the root or not from a file. */
const struct token *document_token(const struct document *doc, const config_setting_t *setting);

/* Describes an error at a setting, or failing that in the first file. */
int document_fail(const struct document *doc, const config_setting_t *setting, const char *format,
		  ...) __attribute__((format(printf, 3, 4)));

#endif
