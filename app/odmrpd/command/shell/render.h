/* SPDX-License-Identifier: BSD-3-Clause */

/* Prints results as text or JSON. Text follows from a result's shape, whatever the command. */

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

/* Prints text with control characters as \xNN, lest it drive a terminal. Returns its width. */
int render_text(FILE *out, const char *text);

#endif
