/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/running.h"

#include <errno.h>

#include "app/odmrpd/config/checks/consistency.h"
#include "app/odmrpd/config/keys/key.h"

static json_t *
value_of(const struct key *key, const void *base)
{
	return key->type->to_json(key, (const char *)base + key->offset);
}

static json_t *
section_to_json(const struct section *section, const void *base)
{
	json_t *object = json_object();

	for (const struct key *key = section->keys; key->name != NULL; key++) {
		if (section != &ports_section || key_misfit(key, base) == NULL)
			json_object_set_new(object, key->name, value_of(key, base));
	}
	return object;
}

static json_t *
ports_to_json(const struct config *config)
{
	json_t *array = json_array();

	for (unsigned int i = 0; i < config->port_count; i++)
		json_array_append_new(array, section_to_json(&ports_section, &config->ports[i]));
	return array;
}

json_t *
config_to_json(const struct config *config)
{
	json_t *root = section_to_json(&root_section, config);

	for (const struct section *const *section = sections; *section != NULL; section++) {
		if (*section == &ports_section)
			json_object_set_new(root, ports_section.name, ports_to_json(config));
		else if (*section != &root_section)
			json_object_set_new(root, (*section)->name,
					    section_to_json(*section, config));
	}
	return root;
}

static bool
differs(const struct key *key, const struct config *a, const struct config *b)
{
	json_t *in_a = value_of(key, a), *in_b = value_of(key, b);
	bool equal = json_equal(in_a, in_b);

	json_decref(in_a);
	json_decref(in_b);
	return !equal;
}

static int
copy_value(const struct key *key, struct config *to, const struct config *from)
{
	const void *value = (const char *)from + key->offset;
	void *field = (char *)to + key->offset;
	char *text = NULL;

	if (key->type == &key_text) {
		const char *original = *(char *const *)value;

		if (original != NULL && (text = strdup(original)) == NULL)
			return -ENOMEM;
		key->type->release(field);
		value = &text;
	}
	memcpy(field, value, key->size);
	return 0;
}

int
config_keep_restart_keys(struct config *next, const struct config *running,
			 struct config_error *keys)
{
	int count = 0, rc = 0;

	keys->line[0] = '\0';
	config_underive(next);
	for (const struct section *const *section = sections; *section != NULL; section++) {
		for (const struct key *key = (*section)->keys; key->name != NULL && rc == 0;
		     key++) {
			if (!(key->flags & KEY_RESTART) || !differs(key, running, next))
				continue;
			config_fail_more(keys, "%s%s", count++ > 0 ? ", " : "",
					 key_path(*section, key).s);
			rc = copy_value(key, next, running);
		}
	}
	config_derive(next);
	return rc < 0 ? rc : count;
}
