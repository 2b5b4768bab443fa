/* SPDX-License-Identifier: BSD-3-Clause */

/* Results as text or as JSON. Text follows from a result's shape; no command is known here. */

#ifndef APP_ODMRPD_COMMAND_SHELL_RENDER_H
#define APP_ODMRPD_COMMAND_SHELL_RENDER_H

#include <stdbool.h>
#include <stdio.h>

#include <jansson.h>

/* One result, which may come in slices. Start with `out` and `json` set and the rest zero. */
struct render {
	FILE *out;
	bool json;
	bool in_array;
	size_t records;
	json_t *widths; /* of a table's columns, by key, kept from slice to slice */
};

/* `layout` is a LAYOUT_*, or NULL. */
void render_result(struct render *render, json_t *result, const char *layout);
void render_end(struct render *render);

/* With control characters as \xNN, so that text cannot drive a terminal. Returns its width. */
int render_text(FILE *out, const char *text);

#endif
