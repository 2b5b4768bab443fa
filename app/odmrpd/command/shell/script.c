/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/script.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "app/odmrpd/command/shell/download.h"
#include "app/odmrpd/command/syntax/words.h"
#include "app/odmrpd/config/file/text.h"

#define MAX_DEPTH 8
#define MAX_FILE_SIZE (16 << 20)
#define UTF8_MARK "\xef\xbb\xbf"

static bool
run_text(struct client *client, const char *name, char *text)
{
	const char *outer_file = client->file;
	unsigned int outer_line = client->line;
	bool worked = true;

	client->file = name;
	client->depth++;
	for (client->line = 1; worked && text != NULL && !client->ended; client->line++)
		worked = script_line(client, strsep(&text, "\n"));
	client->depth--;
	client->file = outer_file;
	client->line = outer_line;
	return worked;
}

bool
script_file(struct client *client, const char *path)
{
	struct config_error error;
	bool worked;
	char *text;

	if (client->depth == MAX_DEPTH)
		return client_fail(client, "files load each other more than %d deep", MAX_DEPTH);
	text = text_read(path, MAX_FILE_SIZE, &error);
	if (text == NULL)
		return client_fail(client, "%s", error.line);
	worked = run_text(client, path, text);
	free(text);
	return worked;
}

/* Returns the length, which is `size` if the line is too long, or -1 at the end of the input. */
static int
read_line(struct client *client, char *line, int size)
{
	int len = 0;
	int byte = 0;

	while (len < size && (byte = client_getc(client)) != EOF && byte != '\n')
		line[len++] = (char)byte;
	line[len] = '\0';
	return byte == EOF && len == 0 ? -1 : len;
}

bool
script_input(struct client *client)
{
	char line[COMMAND_LINE_SIZE + 1];

	client->file = "standard input";
	for (client->line = 1; !client->ended; client->line++) {
		int len = read_line(client, line, COMMAND_LINE_SIZE);
		size_t mark = strlen(UTF8_MARK);

		if (len < 0)
			break;
		if (strlen(line) != (size_t)len)
			return client_fail(client,
					   "this is not UTF-8; give a file of UTF-16 to \"load\"");
		if (!script_line(client, strncmp(line, UTF8_MARK, mark) == 0 ? line + mark : line))
			return false;
	}
	return true;
}

static bool
is_command(const struct words *words, const char *name, unsigned int count)
{
	return !words->question && words->count == count && strcasecmp(words->word[0], name) == 0;
}

bool
script_line(struct client *client, const char *line)
{
	struct words words;

	if (words_split(&words, line) != NULL)
		return client_execute(client, line);
	if (is_command(&words, "load", 2))
		return script_file(client, words.word[1]);
	if (words.count >= 2 && is_command(&words, "capture", words.count))
		return download_capture(client, line, words.word[1]);
	if (!is_command(&words, "quit", 1))
		return client_execute(client, line);
	client->ended = true;
	return true;
}
