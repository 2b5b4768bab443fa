/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/shell/shell.h"

#include <string.h>
#include <termios.h>
#include <unistd.h>

#include <cmdline_parse.h>
#include <cmdline_rdline.h>

#include "app/odmrpd/command/shell/render.h"
#include "app/odmrpd/command/shell/script.h"

/* What the editor passes as the state of a completion when the key was Tab, and not `?`. */
#define STATE_TAB 0

static int
write_char(struct rdline *editor, char byte)
{
	(void)editor;
	return putchar(byte);
}

static void
accept_line(struct rdline *editor, const char *buffer, unsigned int size)
{
	const char *previous = rdline_get_history_item(editor, 0);
	char line[COMMAND_LINE_SIZE];

	(void)size;
	snprintf(line, sizeof(line), "%.*s", (int)strcspn(buffer, "\n"), buffer);
	if (line[0] != '\0' && (previous == NULL || strcmp(previous, line) != 0))
		rdline_add_history(editor, line);
	fflush(stdout);
	script_line(rdline_get_opaque(editor), line);
}

/* Writes what all the choices add to the word being typed, and a blank if that finishes it. */
static void
common_ending(const json_t *choices, const char *line, char *ending, size_t size)
{
	const char *blank = strrchr(line, ' ');
	size_t typed = strlen(blank != NULL ? blank + 1 : line);

	ending[0] = '\0';
	for (size_t i = 0; i < json_array_size(choices); i++) {
		const json_t *word = json_object_get(json_array_get(choices, i), "word");
		const char *text = json_string_value(word);
		size_t same = 0;

		if (json_string_length(word) < typed || text == NULL || text[0] == '<') {
			ending[0] = '\0';
			return;
		}
		if (i == 0)
			snprintf(ending, size, "%s ", text + typed);
		while (ending[same] != '\0' && ending[same] == text[typed + same])
			same++;
		if (i > 0)
			ending[same] = '\0';
	}
}

static int
complete(struct rdline *editor, const char *line, char *ending, unsigned int size, int *state)
{
	struct render render = {.out = stdout};
	char question[COMMAND_LINE_SIZE];
	json_auto_t *choices = NULL;

	snprintf(question, sizeof(question), "%s%c", line, COMMAND_QUESTION);
	choices = client_ask(rdline_get_opaque(editor), question);
	common_ending(choices, line, ending, size);
	if (*state == STATE_TAB && ending[0] != '\0')
		return CMDLINE_PARSE_COMPLETED_BUFFER;
	putchar('\n');
	render_result(&render, choices, NULL);
	render_end(&render);
	rdline_redisplay(editor);
	return CMDLINE_PARSE_COMPLETE_FINISHED;
}

static void
edit_lines(struct client *client, struct rdline *editor)
{
	int status = RDLINE_RES_VALIDATED;
	char prompt[32];

	snprintf(prompt, sizeof(prompt), "%s> ", client->program);
	while (!client->ended) {
		int key;

		if (status == RDLINE_RES_VALIDATED)
			rdline_newline(editor, prompt);
		fflush(stdout);
		key = client_getc(client);
		status = key == EOF ? RDLINE_RES_EOF : rdline_char_in(editor, (char)key);
		if (status == RDLINE_RES_EOF) {
			putchar('\n');
			break;
		}
	}
	fflush(stdout);
}

bool
shell_run(struct client *client)
{
	struct termios saved;
	struct termios raw;
	struct rdline *editor;

	if (tcgetattr(STDIN_FILENO, &saved) < 0)
		return script_input(client);
	editor = rdline_new(write_char, accept_line, complete, client);
	if (editor == NULL)
		return client_fail(client, "out of memory");
	raw = saved;
	raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
	raw.c_cc[VMIN] = 1;
	tcsetattr(STDIN_FILENO, TCSANOW, &raw);
	client->keyboard = true;
	edit_lines(client, editor);
	tcsetattr(STDIN_FILENO, TCSANOW, &saved);
	rdline_free(editor);
	return true;
}
