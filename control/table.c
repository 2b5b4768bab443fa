/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/table.h"

#include <stdlib.h>

static unsigned int
hash_of(const struct table *table, const void *key)
{
	uint64_t hash = table->seed;

	for (unsigned int at = 0; at < table->key_len; at += sizeof(uint32_t)) {
		uint32_t word;

		memcpy(&word, (const uint8_t *)key + at, sizeof(word));
		hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
		hash ^= hash >> 32;
	}
	return (unsigned int)hash;
}

void *
table_find(const struct table *table, const void *key)
{
	unsigned int hash = hash_of(table, key);
	struct table_entry *entry;

	HASH_FIND_BYHASHVALUE(hh, table->head, key, table->key_len, hash, entry);
	return entry;
}

/* `key` lies within the entry. Returns false when out of memory. */
static bool
add_entry(struct table *table, struct table_entry *entry, const void *key)
{
	unsigned int hash = hash_of(table, key);

	HASH_ADD_KEYPTR_BYHASHVALUE(hh, table->head, key, table->key_len, hash, entry);
	return entry->hh.tbl != NULL;
}

void *
table_insert(struct table *table, size_t size, size_t key_offset, const void *key)
{
	void *entry = calloc(1, size);

	if (entry == NULL)
		return NULL;
	if (add_entry(table, entry, memcpy((char *)entry + key_offset, key, table->key_len)))
		return entry;
	free(entry);
	return NULL;
}

void
table_remove(struct table *table, struct table_entry *entry)
{
	HASH_DELETE(hh, table->head, entry);
}
