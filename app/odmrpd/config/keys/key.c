/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/keys/key.h"

#include <limits.h>
#include <stdio.h>

#define MAX_NAME 48

const struct section *const sections[] = {
	&root_section,	   &ports_section,	&protocol_section,
	&mobility_section, &membership_section, &datapath_section,
	&limits_section,   &security_section,	NULL,
};

struct key_path
key_path(const struct section *section, const struct key *key)
{
	struct key_path path;

	if (section->name != NULL)
		snprintf(path.s, sizeof(path.s), "%s.%s", section->name, key->name);
	else
		snprintf(path.s, sizeof(path.s), "%s", key->name);
	return path;
}

const struct section *
section_find(const char *name)
{
	for (const struct section *const *section = sections; *section != NULL; section++) {
		if ((*section)->name != NULL && strcasecmp((*section)->name, name) == 0)
			return *section;
	}
	return NULL;
}

const struct key *
key_find(const struct section *section, const char *name)
{
	for (const struct key *key = section->keys; key->name != NULL; key++) {
		if (strcasecmp(key->name, name) == 0)
			return key;
	}
	return NULL;
}

static unsigned int
least(unsigned int a, unsigned int b)
{
	return a < b ? a : b;
}

/* How many edits turn `a` into `b`. Swapping two adjacent letters counts as one. */
static unsigned int
edit_distance(const char *a, const char *b)
{
	unsigned int a_len = (unsigned int)strnlen(a, MAX_NAME);
	unsigned int b_len = (unsigned int)strnlen(b, MAX_NAME);
	unsigned int cost[MAX_NAME + 1][MAX_NAME + 1] = {{0}};

	for (unsigned int i = 0; i <= MAX_NAME; i++)
		cost[i][0] = cost[0][i] = i;
	for (unsigned int i = 1; i <= a_len; i++) {
		for (unsigned int j = 1; j <= b_len; j++) {
			cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
					   cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
		}
	}
	return cost[a_len][b_len];
}

struct guess {
	const char *name;
	const struct section *section;
	unsigned int distance;
};

static void
consider(struct guess *best, const char *written, const struct section *section, const char *name)
{
	unsigned int distance = edit_distance(written, name);

	/* A name that lacks its unit, or is otherwise cut short, counts as two edits at most. */
	if (strlen(written) >= 3 && strstr(name, written) != NULL)
		distance = least(distance, 2);
	else if (distance > (strlen(name) + 1) / 3)
		return;
	if (distance < best->distance)
		*best = (struct guess){name, section, distance};
}

static void
consider_section(struct guess *best, const char *written, const struct section *section)
{
	for (const struct key *key = section->keys; key->name != NULL; key++)
		consider(best, written, section, key->name);
}

int
key_suggest(struct config_error *error, const struct section *section, const char *name)
{
	struct guess best = {.distance = UINT_MAX};

	/*
	 * Of equally near names the first wins, so try the section that the user wrote it in first.
	 */
	consider_section(&best, name, section);
	for (const struct section *const *other = sections; *other != NULL; other++) {
		if ((*other)->name != NULL)
			consider(&best, name, &root_section, (*other)->name);
		consider_section(&best, name, *other);
	}
	if (best.name == NULL) {
		config_fail_more(error, "; the keys here are");
		for (const struct key *key = section->keys; key->name != NULL; key++)
			config_fail_more(error, "%s %s", key == section->keys ? "" : ",",
					 key->name);
		for (size_t i = 1; section == &root_section && sections[i] != NULL; i++)
			config_fail_more(error, ", %s", sections[i]->name);
		return -1;
	}
	if (best.section == section)
		return config_fail_more(error, "; did you mean %s?", best.name);
	if (best.section == &root_section)
		return config_fail_more(error, "; %s belongs at the top level", best.name);
	return config_fail_more(error, "; %s belongs in %s", best.name, best.section->name);
}
