/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/syntax/words.h"

#include <string.h>

#define BLANKS " \t\r"

static bool
is_question(const char *rest)
{
	return *rest == COMMAND_QUESTION && rest[1 + strspn(rest + 1, BLANKS)] == '\0';
}

/* Returns the end of the word in `line`, or NULL if a quote stays open. */
static const char *
copy_word(char *out, const char *line)
{
	bool quoted = false;

	for (; *line != '\0'; line++) {
		if (!quoted && (strchr(BLANKS, *line) != NULL || is_question(line)))
			break;
		if (*line == '"') {
			quoted = !quoted;
			continue;
		}
		if (quoted && *line == '\\' && line[1] != '\0')
			line++;
		*out++ = *line;
	}
	*out = '\0';
	return quoted ? NULL : line;
}

const char *
words_split(struct words *words, const char *line)
{
	char *out = words->storage;

	*words = (struct words){0};
	if (strlen(line) >= COMMAND_LINE_SIZE)
		return "the command is too long";
	for (;;) {
		line += strspn(line, BLANKS);
		words->question = is_question(line);
		if (*line == '\0' || *line == '#' || words->question)
			return NULL;
		if (words->count == MAX_WORDS)
			return "the command has too many words";
		line = copy_word(out, line);
		if (line == NULL)
			return "a double quote is not closed";
		words->word[words->count++] = out;
		words->unfinished = *line == '\0' || *line == COMMAND_QUESTION;
		out += strlen(out) + 1;
	}
}

void
words_quote(FILE *out, const char *word)
{
	if (*word != '\0' && strpbrk(word, BLANKS "\"#") == NULL) {
		fputs(word, out);
		return;
	}
	fputc('"', out);
	for (; *word != '\0'; word++) {
		if (*word == '"' || *word == '\\')
			fputc('\\', out);
		fputc(*word, out);
	}
	fputc('"', out);
}
