/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/set.h"

#include <stdio.h>

#include "app/odmrpd/config/checks/classic_conflicts.h"
#include "app/odmrpd/config/checks/consistency.h"

static bool
is_settable(const struct section *section, const struct key *key)
{
	return section != &ports_section && key->type->release == NULL &&
	       !(key->flags & KEY_RESTART);
}

bool
config_key_at(unsigned int index, struct config_key *info)
{
	for (const struct section *const *section = sections; *section != NULL; section++) {
		for (const struct key *key = (*section)->keys; key->name != NULL; key++) {
			if (index-- > 0)
				continue;
			snprintf(info->name, sizeof(info->name), "%s", key_path(*section, key).s);
			info->settable = is_settable(*section, key);
			return true;
		}
	}
	return false;
}

static const struct key *
find_settable(const char *path, struct config_error *error)
{
	const struct section *section = &root_section;
	const char *dot = strchr(path, '.');
	const char *name = dot != NULL ? dot + 1 : path;
	const struct key *key;

	if (dot != NULL) {
		struct key_path head;

		snprintf(head.s, sizeof(head.s), "%.*s", (int)(dot - path), path);
		section = section_find(head.s);
	}
	key = section != NULL ? key_find(section, name) : NULL;
	if (key == NULL) {
		config_fail(error, NULL, 0, "unknown key %.64s", path);
		key_suggest(error, section != NULL ? section : &root_section, name);
		return NULL;
	}
	if (is_settable(section, key))
		return key;
	config_fail(error, NULL, 0, "%s cannot be set; change it in the file and %s", path,
		    key->flags & KEY_RESTART ? "restart" : "reload");
	return NULL;
}

/* Turns a command's word into the setting that a file would give, but text needs no quotes. */
static const config_setting_t *
add_word(struct document *doc, const char *word)
{
	config_setting_t *root = config_root_setting(&doc->tree);
	struct token token = {.text = word};
	config_setting_t *setting;

	if (token_next(&token, doc->error) < 0 || token.len != strlen(word))
		token.kind = TOKEN_STRING;
	if (token.kind == TOKEN_NUMBER) {
		setting = config_setting_add(root, "value", CONFIG_TYPE_FLOAT);
		config_setting_set_float(setting, token.number);
	} else if (token.kind == TOKEN_BOOLEAN) {
		setting = config_setting_add(root, "value", CONFIG_TYPE_BOOL);
		config_setting_set_bool(setting, strcasecmp(word, "true") == 0);
	} else {
		setting = config_setting_add(root, "value", CONFIG_TYPE_STRING);
		config_setting_set_string(setting, word);
	}
	return setting;
}

int
config_set(struct config *config, const char *name, const char *value, struct config_error *error)
{
	const struct key *key = find_settable(name, error);
	struct config trial = *config;
	struct document doc;
	int rc;

	if (key == NULL)
		return -1;
	config_underive(&trial);
	document_init(&doc, error);
	rc = key->type->read(&doc, add_word(&doc, value), key, (char *)&trial + key->offset);
	if (rc == 0)
		rc = config_complete(&trial, &doc);
	if (rc == 0)
		rc = classic_check(&trial, &doc, key);
	if (rc == 0)
		*config = trial;
	document_destroy(&doc);
	return rc;
}
