/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Text files as people save them. This and error.c need only libc, so any program can use them.
 *
 * The result is a string for free(): UTF-16 and UTF-32 are turned into UTF-8, the byte-order mark
 * is gone, and every line ends in one LF. Bytes of a legacy code page are left alone, since they
 * are harmless in a comment; check values with text_is_printable(). A file may hold
 * secrets, so no copy of it is left but that string.
 */

#ifndef APP_ODMRPD_CONFIG_FILE_TEXT_H
#define APP_ODMRPD_CONFIG_FILE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "app/odmrpd/config/error.h"

/* Returns NULL with `error` set, also for a file of more than `limit` bytes. */
char *text_read(const char *path, size_t limit, struct config_error *error);

/* As text_read(), for bytes in memory, which errors call `name`. */
char *text_decode(const char *name, const void *bytes, size_t len, size_t limit,
		  struct config_error *error);

/* The bytes in the first character; 0 if it is a control character or is not UTF-8. */
size_t text_printable_len(const char *text);
bool text_is_printable(const char *text);

#endif
