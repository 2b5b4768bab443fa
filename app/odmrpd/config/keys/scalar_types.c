/* SPDX-License-Identifier: BSD-3-Clause */

/* The types of key that hold one value. */

#include <math.h>
#include <stdlib.h>

#include "app/odmrpd/config/file/text.h"
#include "app/odmrpd/config/keys/key.h"

/* Opens an error with what the setting is. The caller goes on to say what it must be. */
static void
fail_value(const struct document *doc, const config_setting_t *setting, const struct key *key)
{
	document_fail(doc, setting, "%s is ", key->name);
	switch (config_setting_type(setting)) {
	case CONFIG_TYPE_FLOAT:
		config_fail_more(doc->error, "%.15g", config_setting_get_float(setting));
		break;
	case CONFIG_TYPE_STRING:
		config_fail_more(doc->error, "the text \"%.64s\"",
				 config_setting_get_string(setting));
		break;
	case CONFIG_TYPE_BOOL:
		config_fail_more(doc->error, config_setting_get_bool(setting) ? "true" : "false");
		break;
	default:
		config_fail_more(doc->error, "in brackets");
	}
	config_fail_more(doc->error, "; it must be ");
}

static int
read_number(const struct document *doc, const config_setting_t *setting, const struct key *key,
	    double *number)
{
	bool whole = key->type == &key_integer;
	bool or_zero = key->flags & KEY_OR_ZERO;

	*number = config_setting_get_float(setting);
	if (config_setting_type(setting) == CONFIG_TYPE_FLOAT &&
	    (!whole || *number == floor(*number)) &&
	    ((*number >= key->min && *number <= key->max) || (or_zero && *number == 0)))
		return 0;
	fail_value(doc, setting, key);
	config_fail_more(doc->error, "a %snumber from %.15g to %.15g%s", whole ? "whole " : "",
			 key->min, key->max, or_zero ? ", or 0" : "");
	return -1;
}

static void
store_unsigned(const struct key *key, void *field, uint32_t value)
{
	if (key->size == sizeof(uint8_t))
		*(uint8_t *)field = (uint8_t)value;
	else
		*(uint32_t *)field = value;
}

static uint32_t
load_unsigned(const struct key *key, const void *field)
{
	return key->size == sizeof(uint8_t) ? *(const uint8_t *)field : *(const uint32_t *)field;
}

static int
read_integer(const struct document *doc, const config_setting_t *setting, const struct key *key,
	     void *field)
{
	double number;

	if (read_number(doc, setting, key, &number) < 0)
		return -1;
	store_unsigned(key, field, (uint32_t)number);
	return 0;
}

static json_t *
integer_to_json(const struct key *key, const void *field)
{
	return json_integer(load_unsigned(key, field));
}

static int
read_decimal(const struct document *doc, const config_setting_t *setting, const struct key *key,
	     void *field)
{
	return read_number(doc, setting, key, field);
}

static json_t *
decimal_to_json(const struct key *key, const void *field)
{
	(void)key;
	return json_real(*(const double *)field);
}

static int
read_boolean(const struct document *doc, const config_setting_t *setting, const struct key *key,
	     void *field)
{
	if (config_setting_type(setting) != CONFIG_TYPE_BOOL) {
		fail_value(doc, setting, key);
		return config_fail_more(doc->error, "true or false, without quotes");
	}
	*(bool *)field = config_setting_get_bool(setting);
	return 0;
}

static json_t *
boolean_to_json(const struct key *key, const void *field)
{
	(void)key;
	return json_boolean(*(const bool *)field);
}

static int
read_choice(const struct document *doc, const config_setting_t *setting, const struct key *key,
	    void *field)
{
	const char *text = config_setting_get_string(setting);

	for (uint32_t i = 0; text != NULL && key->choices[i] != NULL; i++) {
		if (strcasecmp(text, key->choices[i]) == 0) {
			store_unsigned(key, field, i);
			return 0;
		}
	}
	fail_value(doc, setting, key);
	for (size_t i = 0; key->choices[i] != NULL; i++)
		config_fail_more(doc->error, "%s\"%s\"", i > 0 ? " or " : "", key->choices[i]);
	return -1;
}

static json_t *
choice_to_json(const struct key *key, const void *field)
{
	return json_string(key->choices[load_unsigned(key, field)]);
}

static int
read_text(const struct document *doc, const config_setting_t *setting, const struct key *key,
	  void *field)
{
	const char *text = config_setting_get_string(setting);
	char **copy = field;

	if (text == NULL || !text_is_printable(text)) {
		fail_value(doc, setting, key);
		return config_fail_more(doc->error, text == NULL ? "text in double quotes"
								 : "printable, and saved as UTF-8");
	}
	if ((double)strlen(text) < key->min || (double)strlen(text) > key->max)
		return document_fail(doc, setting, "%s is %zu bytes long; it must be %.0f to %.0f",
				     key->name, strlen(text), key->min, key->max);
	free(*copy);
	*copy = strdup(text);
	return *copy != NULL ? 0 : document_fail(doc, setting, "out of memory");
}

static json_t *
text_to_json(const struct key *key, const void *field)
{
	const char *text = *(char *const *)field;

	(void)key;
	return text != NULL ? json_string(text) : json_null();
}

static void
release_text(void *field)
{
	free(*(char **)field);
}

const struct key_type key_integer = {read_integer, integer_to_json, NULL};
const struct key_type key_decimal = {read_decimal, decimal_to_json, NULL};
const struct key_type key_boolean = {read_boolean, boolean_to_json, NULL};
const struct key_type key_choice = {read_choice, choice_to_json, NULL};
const struct key_type key_text = {read_text, text_to_json, release_text};
