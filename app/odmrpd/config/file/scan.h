/* SPDX-License-Identifier: BSD-3-Clause */

/* Joins the tokens of a file and of those that it includes into the text that libconfig reads. */

#ifndef APP_ODMRPD_CONFIG_FILE_SCAN_H
#define APP_ODMRPD_CONFIG_FILE_SCAN_H

#include "app/odmrpd/config/file/document.h"

/* Records the files and tokens in `source`. Returns a string for free(), or NULL and an error. */
char *scan(struct document *doc, const char *name, char *text, bool may_include);

#endif
