/* SPDX-License-Identifier: BSD-3-Clause */

/* The types of key that hold a list of addresses. A lone entry needs no brackets. */

#include <ctype.h>
#include <stdlib.h>

#include "app/odmrpd/config/keys/key.h"

#define ROUTABLE_GROUPS "use 224.0.1.0 to 239.255.255.255, or IPv6 multicast of scope 3 or more"

/* Parses one entry. Returns NULL, or what is wrong with it and what would be right. */
typedef const char *entry_fn(void *item, const char *text);

/* `*items` is for the caller to free, also after a failure. */
static int
read_list(const struct document *doc, const config_setting_t *setting, const struct key *key,
	  entry_fn *parse, size_t item_size, void **items, unsigned int *count)
{
	bool lone = !config_setting_is_list(setting);
	unsigned int length = lone ? 1 : (unsigned int)config_setting_length(setting);

	if (length > key->max)
		return document_fail(doc, setting, "%s has %u entries; the limit is %.0f",
				     key->name, length, key->max);
	if (length == 0)
		return 0;
	*items = calloc(length, item_size);
	if (*items == NULL)
		return document_fail(doc, setting, "out of memory");
	for (*count = 0; *count < length; ++*count) {
		const config_setting_t *entry =
			lone ? setting : config_setting_get_elem(setting, *count);
		const char *text = config_setting_get_string(entry);
		const char *complaint;

		if (text == NULL)
			return document_fail(doc, entry,
					     "%s must be a list of addresses in double quotes: "
					     "[ \"...\", \"...\" ]",
					     key->name);
		complaint = parse((char *)*items + *count * item_size, text);
		if (complaint != NULL)
			return document_fail(doc, entry, "%s: \"%.100s\" %s", key->name, text,
					     complaint);
	}
	return 0;
}

/* The text without the spaces around it. Text that is too long for an address comes back empty. */
static struct ip_text
trim(const char *text, size_t len)
{
	struct ip_text trimmed = {{0}};

	for (; len > 0 && isblank((unsigned char)*text); len--)
		text++;
	while (len > 0 && isblank((unsigned char)text[len - 1]))
		len--;
	if (len < sizeof(trimmed.s))
		memcpy(trimmed.s, text, len);
	return trimmed;
}

static const char *
parse_unicast_prefix(void *item, const char *text)
{
	struct ip_prefix *prefix = item;

	if (ip_prefix_parse(prefix, trim(text, strlen(text)).s) < 0)
		return "is not an address or prefix; write it as 10.1.2.3/24 or 2001:db8::1/64";
	if (ip_addr_is_multicast(&prefix->addr))
		return "is a multicast group; use a unicast address";
	return NULL;
}

static const char *
parse_own_address(void *item, const char *text)
{
	const char *complaint = parse_unicast_prefix(item, text);
	const struct ip_addr *addr = &((struct ip_prefix *)item)->addr;

	if (complaint == NULL && !ip_addr_is_routable_source(addr) && !ip_addr_is_link_local(addr))
		return "cannot be a port's address; use a unicast address such as 10.1.2.3/24";
	return complaint;
}

static const char *
parse_group_prefix(void *item, const char *text)
{
	struct ip_prefix *prefix = item;
	bool v4;

	if (ip_prefix_parse(prefix, trim(text, strlen(text)).s) < 0)
		return "is not a group or prefix; write it as 239.1.0.0/16 or ff05::/16";
	v4 = ip_addr_family(&prefix->addr) == IP_V4;
	if (!ip_addr_is_multicast(&prefix->addr) || prefix->length < (v4 ? 4 : 8))
		return "is not multicast; use a prefix within 224.0.0.0/4 or ff00::/8";
	/*
	 * A short prefix is allowed even if it starts with such groups: it covers routable ones
	 * too.
	 */
	if (!ip_addr_is_routable_group(&prefix->addr) && prefix->length >= (v4 ? 24 : 16))
		return "is never routed; " ROUTABLE_GROUPS;
	return NULL;
}

static int
read_prefixes(const struct document *doc, const config_setting_t *setting, const struct key *key,
	      void *field)
{
	struct prefix_list *list = field;
	entry_fn *parse = parse_unicast_prefix;
	void *items = NULL;
	int rc;

	if (key->type == &key_own_addresses)
		parse = parse_own_address;
	else if (key->type == &key_group_prefixes)
		parse = parse_group_prefix;
	rc = read_list(doc, setting, key, parse, sizeof(*list->items), &items, &list->count);
	list->items = items;
	return rc;
}

static json_t *
prefixes_to_json(const struct key *key, const void *field)
{
	const struct prefix_list *list = field;
	json_t *array = json_array();

	(void)key;
	for (unsigned int i = 0; i < list->count; i++)
		json_array_append_new(array, json_string(ip_prefix_text(&list->items[i]).s));
	return array;
}

static void
release_prefixes(void *field)
{
	free(((struct prefix_list *)field)->items);
}

static const char *
parse_join(void *item, const char *text)
{
	const char *comma = strchr(text, ',');
	const char *group = comma != NULL ? comma + 1 : text;
	struct session_key *join = item;

	if (ip_addr_parse(&join->group, trim(group, strlen(group)).s) < 0 ||
	    (comma != NULL &&
	     ip_addr_parse(&join->source, trim(text, (size_t)(comma - text)).s) < 0))
		return "is not GROUP or SOURCE,GROUP; write it as 239.1.2.3 or 10.0.0.1,232.1.2.3";
	if (comma != NULL && !ip_addr_is_routable_source(&join->source))
		return "has no routable source; put a unicast address before the comma";
	if (!ip_addr_is_routable_group(&join->group))
		return "is not a routable group; " ROUTABLE_GROUPS;
	if (comma != NULL && ip_addr_family(&join->source) != ip_addr_family(&join->group))
		return "mixes IPv4 and IPv6; use a source of the group's family";
	return NULL;
}

static int
compare_joins(const void *first, const void *second)
{
	const struct session_key *a = first, *b = second;
	int order = ip_addr_compare(&a->group, &b->group);

	return order != 0 ? order : ip_addr_compare(&a->source, &b->source);
}

static int
read_joins(const struct document *doc, const config_setting_t *setting, const struct key *key,
	   void *field)
{
	struct join_list *list = field;
	unsigned int count = 0;
	void *items = NULL;
	int rc = read_list(doc, setting, key, parse_join, sizeof(*list->items), &items, &count);

	list->items = items;
	if (items == NULL || rc < 0)
		return rc;
	qsort(list->items, count, sizeof(*list->items), compare_joins);
	list->count = 1;
	for (unsigned int i = 1; i < count; i++) {
		if (compare_joins(&list->items[list->count - 1], &list->items[i]) != 0)
			list->items[list->count++] = list->items[i];
	}
	return 0;
}

static json_t *
joins_to_json(const struct key *key, const void *field)
{
	const struct join_list *list = field;
	json_t *array = json_array();

	(void)key;
	for (unsigned int i = 0; i < list->count; i++) {
		const struct session_key *join = &list->items[i];
		struct ip_text group = ip_addr_text(&join->group);

		json_array_append_new(
			array,
			ip_addr_is_unspecified(&join->source)
				? json_string(group.s)
				: json_sprintf("%s,%s", ip_addr_text(&join->source).s, group.s));
	}
	return array;
}

static void
release_joins(void *field)
{
	free(((struct join_list *)field)->items);
}

const struct key_type key_own_addresses = {read_prefixes, prefixes_to_json, release_prefixes};
const struct key_type key_unicast_prefixes = {read_prefixes, prefixes_to_json, release_prefixes};
const struct key_type key_group_prefixes = {read_prefixes, prefixes_to_json, release_prefixes};
const struct key_type key_joins = {read_joins, joins_to_json, release_joins};
