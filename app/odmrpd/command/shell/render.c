/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/render.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "app/odmrpd/command/server/protocol.h"

#define GAP 2
#define MAX_COLUMN 48 /* a longer cell pushes its own row along, and no other */
#define CLEAR_SCREEN "\033[H\033[J"

/* The functions that return a width only measure when `out` is NULL. */
int
render_text(FILE *out, const char *text)
{
	int width = 0;

	for (const unsigned char *byte = (const unsigned char *)text; *byte != '\0'; byte++) {
		/* U+0080 to U+009F are control characters to a terminal too. */
		bool high_control = byte[0] == 0xc2 && byte[1] >= 0x80 && byte[1] < 0xa0;

		byte += high_control;
		if (high_control || iscntrl(*byte)) {
			width += 4;
			if (out != NULL)
				fprintf(out, "\\x%02x", *byte);
		} else {
			width += (*byte & 0xc0) != 0x80;
			if (out != NULL)
				fputc(*byte, out);
		}
	}
	return width;
}

static int
render_scalar(FILE *out, const json_t *value)
{
	char number[32];

	if (json_is_string(value))
		return render_text(out, json_string_value(value));
	if (json_is_boolean(value))
		return render_text(out, json_is_true(value) ? "yes" : "no");
	if (json_is_integer(value))
		snprintf(number, sizeof(number), "%lld", json_integer_value(value));
	else if (json_is_real(value))
		snprintf(number, sizeof(number), "%g", json_real_value(value));
	return render_text(out, json_is_number(value) ? number : "-");
}

static int
render_cell(FILE *out, const json_t *value)
{
	int width = 0;

	if (json_array_size(value) == 0)
		return render_scalar(out, value);
	for (size_t i = 0; i < json_array_size(value); i++) {
		width += render_text(out, i > 0 ? "," : "");
		width += render_scalar(out, json_array_get(value, i));
	}
	return width;
}

static bool
widen(json_t *widths, const char *key, int width)
{
	if (width > MAX_COLUMN || width <= json_integer_value(json_object_get(widths, key)))
		return false;
	json_object_set_new(widths, key, json_integer(width));
	return true;
}

/* Prints a row, with numbers aligned right. With `heading`, prints the keys, aligned alike. */
static void
render_row(FILE *out, json_t *widths, const json_t *row, bool heading, int indent)
{
	int blanks = indent;
	const char *key;
	json_t *width;

	json_object_foreach(widths, key, width) {
		const json_t *value = json_object_get(row, key);
		int spare = (int)json_integer_value(width) -
			    (heading ? render_text(NULL, key) : render_cell(NULL, value));

		if (spare < 0)
			spare = 0;
		fprintf(out, "%*s", blanks + (json_is_number(value) ? spare : 0), "");
		blanks = GAP + (json_is_number(value) ? 0 : spare);
		if (!heading)
			render_cell(out, value);
		for (const char *letter = key; heading && *letter != '\0'; letter++)
			fputc(toupper((unsigned char)*letter), out);
	}
	fputc('\n', out);
}

/* Prints a slice of a table, and repeats the heading if the slice needs wider columns. */
static void
render_table(FILE *out, json_t *widths, json_t *rows, int indent)
{
	bool wider = false;
	const char *key;
	json_t *value;
	json_t *row;
	size_t i;

	json_array_foreach(rows, i, row) {
		json_object_foreach(row, key, value) {
			wider |= widen(widths, key, render_text(NULL, key));
			wider |= widen(widths, key, render_cell(NULL, value));
		}
	}
	if (wider)
		render_row(out, widths, json_array_get(rows, 0), true, indent);
	json_array_foreach(rows, i, row)
		render_row(out, widths, row, false, indent);
}

static bool
is_layout(const char *layout, const char *name)
{
	return layout != NULL && strcmp(layout, name) == 0;
}

static bool
is_hidden(const json_t *value, const char *layout)
{
	return is_layout(layout, LAYOUT_NONZERO) && json_is_integer(value) &&
	       json_integer_value(value) == 0;
}

/* The width of the widest key that is shown. */
static int
key_width(json_t *object, const char *layout)
{
	const char *key;
	json_t *value;
	int width = 0;

	json_object_foreach(object, key, value) {
		if (!is_hidden(value, layout) && render_text(NULL, key) > width)
			width = render_text(NULL, key);
	}
	return width;
}

/* Prints a value, or an array's elements one to a line, all in the same column. */
static void
render_lines(FILE *out, const json_t *value, int blanks, int column)
{
	size_t i = 0;

	do {
		fprintf(out, "%*s", i == 0 ? blanks : column, "");
		render_cell(out, json_is_array(value) ? json_array_get(value, i) : value);
		fputc('\n', out);
	} while (++i < json_array_size(value));
}

static void
render_block(FILE *out, json_t *object, const char *layout, int indent)
{
	int column = indent + key_width(object, layout) + 1 + GAP;
	const char *key;
	json_t *value;

	if (key_width(object, layout) == 0)
		fprintf(out, "%*s(none)\n", indent, "");
	json_object_foreach(object, key, value) {
		const json_t *first = json_array_get(value, 0);
		int used;

		if (is_hidden(value, layout))
			continue;
		used = fprintf(out, "%*s", indent, "");
		used += render_text(out, key);
		used += fprintf(out, ":");
		if (json_is_object(value)) {
			fputc('\n', out);
			render_block(out, value, layout, indent + GAP);
		} else if (json_is_object(first) && is_layout(layout, LAYOUT_BLOCKS)) {
			for (size_t i = 0; i < json_array_size(value); i++) {
				fputc('\n', out);
				render_block(out, json_array_get(value, i), layout, indent + GAP);
			}
		} else if (json_is_object(first)) {
			json_auto_t *widths = json_object();

			fputc('\n', out);
			render_table(out, widths, value, indent + GAP);
		} else {
			render_lines(out, value, column - used, column);
		}
	}
}

static void
render_record(struct render *render, json_t *record, const char *layout)
{
	if (render->json) {
		fputs(render->records > 0 ? ",\n" : "[\n", render->out);
		json_dumpf(record, render->out, JSON_ENCODE_ANY);
		return;
	}
	if (is_layout(layout, LAYOUT_SCREEN) && isatty(fileno(render->out)))
		fputs(CLEAR_SCREEN, render->out);
	else if (render->records > 0)
		fputc('\n', render->out);
	render_block(render->out, record, layout, 0);
}

static void
render_slice(struct render *render, json_t *records, const char *layout)
{
	render->in_array = true;
	if (!render->json && layout == NULL) {
		if (render->widths == NULL)
			render->widths = json_object();
		render_table(render->out, render->widths, records, 0);
		render->records += json_array_size(records);
		return;
	}
	for (size_t i = 0; i < json_array_size(records); i++, render->records++)
		render_record(render, json_array_get(records, i), layout);
}

void
render_result(struct render *render, json_t *result, const char *layout)
{
	if (json_is_array(result)) {
		render_slice(render, result, layout);
	} else if (json_is_object(result) && render->json) {
		json_dumpf(result, render->out, 0);
		fputc('\n', render->out);
	} else if (json_is_object(result)) {
		render_block(render->out, result, layout, 0);
	}
	fflush(render->out);
}

void
render_end(struct render *render)
{
	if (render->in_array && render->records == 0)
		fputs(render->json ? "[]\n" : "(none)\n", render->out);
	else if (render->in_array && render->json)
		fputs("\n]\n", render->out);
	fflush(render->out);
	json_decref(render->widths);
}
