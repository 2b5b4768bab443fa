/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/syntax/syntax.h"

#include <stdlib.h>
#include <strings.h>

#include "app/odmrpd/command/syntax/placeholders.h"

/* The progress of matching a line's words against one command's syntax. */
struct match {
	const struct command *command;
	struct words tokens; /* the syntax, without its brackets */
	unsigned int required;
	/*
	 * The index of the token that must come next. Once it equals `required`, the number of
	 * tokens before the options, any option whose bit is not in `used` may come.
	 */
	unsigned int next;
	uint32_t used;
	unsigned int matched;
	struct arguments arguments;
};

static void
match_start(struct match *match, const struct command *command)
{
	*match = (struct match){.command = command};
	words_split(&match->tokens, command->syntax);
	while (match->required < match->tokens.count &&
	       match->tokens.word[match->required][0] != '[')
		match->required++;
	for (unsigned int i = match->required; i < match->tokens.count; i += 2) {
		match->tokens.word[i]++;
		*strchr(match->tokens.word[i + 1], ']') = '\0';
	}
}

static bool
is_whole(const struct match *match)
{
	return match->next == match->required;
}

static bool
may_follow(const struct match *match, unsigned int token)
{
	if (!is_whole(match))
		return token == match->next;
	return token >= match->required && (token - match->required) % 2 == 0 &&
	       (match->used & (1U << token)) == 0;
}

static bool
match_word(struct match *match, const struct control *control, const char *word)
{
	for (unsigned int i = 0; i < match->tokens.count; i++) {
		const struct placeholder *placeholder;

		if (!may_follow(match, i))
			continue;
		placeholder = placeholder_find(match->tokens.word[i]);
		if (placeholder != NULL
			    ? !placeholder_take(placeholder, &match->arguments, control, word)
			    : strcasecmp(match->tokens.word[i], word) != 0)
			continue;
		match->next = i > match->required && !is_whole(match) ? match->required : i + 1;
		match->used |= 1U << i;
		return true;
	}
	return false;
}

static void
match_words(struct match *match, const struct command *command, const struct control *control,
	    const struct words *words, unsigned int count)
{
	match_start(match, command);
	while (match->matched < count && match_word(match, control, words->word[match->matched]))
		match->matched++;
}

/*
 * Adds a word to the choices for completion. `then` is the token that the command needs after the
 * word, or NULL. A word such as "show", which only leads on to several commands, has no help of its
 * own and is described by the words that may follow it.
 */
static void
offer(json_t *choices, const char *word, const char *help, const char *then)
{
	json_t *choice = json_object_get(choices, word);

	if (choice == NULL) {
		choice = json_pack("{s{}}", "then");
		put(choices, word, choice);
	}
	if (then != NULL)
		put(json_object_get(choice, "then"), then, json_string(help));
	else
		put(choice, "help", json_string(help));
}

static void
offer_values(json_t *choices, const struct placeholder *placeholder, const struct control *control)
{
	json_auto_t *values = json_array();
	json_t *value;
	size_t i;

	if (placeholder->list != NULL)
		placeholder->list(values, control);
	if (json_array_size(values) == 0)
		json_array_append_new(values, json_sprintf("<%s>", placeholder->name));
	json_array_foreach(values, i, value)
		offer(choices, json_string_value(value), placeholder->help, NULL);
}

static void
offer_next(json_t *choices, const struct match *match, const struct control *control)
{
	const struct words *tokens = &match->tokens;

	for (unsigned int i = 0; i < tokens->count; i++) {
		const struct placeholder *placeholder = placeholder_find(tokens->word[i]);

		if (!may_follow(match, i))
			continue;
		if (placeholder != NULL)
			offer_values(choices, placeholder, control);
		else if (is_whole(match))
			offer(choices, tokens->word[i], placeholder_find(tokens->word[i + 1])->help,
			      NULL);
		else
			offer(choices, tokens->word[i], match->command->help,
			      i + 1 < match->required ? tokens->word[i + 1] : NULL);
	}
	if (is_whole(match))
		offer(choices, "<Enter>", match->command->help, NULL);
}

/* Returns an object whose keys are the words that may follow the first `count` words. */
static json_t *
choices_after(const struct command *const *catalog, const struct control *control,
	      const struct words *words, unsigned int count)
{
	json_t *choices = json_object();
	struct match match;

	for (; *catalog != NULL; catalog++) {
		for (const struct command *command = *catalog; command->syntax != NULL; command++) {
			match_words(&match, command, control, words, count);
			if (match.matched == count)
				offer_next(choices, &match, control);
		}
	}
	return choices;
}

/* Joins the choices as "a, b or c". A placeholder is shown as its help text, if it has any. */
static json_t *
join_keys(json_t *choices)
{
	size_t left = json_object_size(choices);
	json_t *text = json_string("");
	const char *word;
	json_t *choice;

	json_object_foreach(choices, word, choice) {
		const char *help = json_string_value(json_object_get(choice, "help"));
		const char *joint = --left > 1 ? ", " : " or ";
		const char *shown = word;
		json_auto_t *start = text;

		if (strcmp(word, "<Enter>") == 0)
			shown = "nothing more";
		else if (word[0] == '<' && help != NULL)
			shown = help;
		text = json_sprintf("%s%s%s", json_string_value(start), shown,
				    left > 0 ? joint : "");
	}
	return text;
}

static json_t *
help_of(const json_t *choice)
{
	json_t *help = json_object_get(choice, "help");
	json_t *then = json_object_get(choice, "then");

	if (help == NULL && json_object_size(then) == 1)
		help = json_object_iter_value(json_object_iter(then));
	return help != NULL ? json_incref(help) : join_keys(then);
}

json_t *
syntax_complete(const struct command *const *catalog, const struct control *control,
		const struct words *words)
{
	unsigned int count = words->count - words->unfinished;
	const char *start = words->unfinished ? words->word[count] : "";
	json_auto_t *choices = choices_after(catalog, control, words, count);
	json_t *rows = json_array();
	const char *word;
	json_t *choice;

	json_object_foreach(choices, word, choice) {
		if (strncasecmp(word, start, strlen(start)) != 0 &&
		    (word[0] != '<' || strcmp(word, "<Enter>") == 0))
			continue;
		json_array_append_new(rows,
				      json_pack("{ss so}", "word", word, "help", help_of(choice)));
	}
	return rows;
}

static void
refuse(const struct command *const *catalog, struct call *call, const struct words *words,
       unsigned int good)
{
	json_auto_t *choices = choices_after(catalog, &call->context->router->control, words, good);
	json_auto_t *joined = join_keys(choices);
	const char *expected = json_string_value(joined);

	if (good == 0)
		call_fail(call, "\"%s\" is not a command: expected %s", words->word[0], expected);
	else if (good == words->count)
		call_fail(call, "a word is missing after \"%s\": expected %s",
			  words->word[good - 1], expected);
	else
		call_fail(call, "\"%s\" cannot follow \"%s\": expected %s", words->word[good],
			  words->word[good - 1], expected);
}

void
syntax_run(const struct command *const *catalog, struct call *call, const struct words *words)
{
	unsigned int good = 0;
	struct match match;

	for (const struct command *const *group = catalog; *group != NULL; group++) {
		for (const struct command *command = *group; command->syntax != NULL; command++) {
			match_words(&match, command, &call->context->router->control, words,
				    words->count);
			if (match.matched == words->count && is_whole(&match)) {
				call->arguments = match.arguments;
				call->layout = command->layout;
				command->run(call);
				return;
			}
			if (match.matched > good)
				good = match.matched;
		}
	}
	refuse(catalog, call, words, good);
}
