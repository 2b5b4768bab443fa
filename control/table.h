/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The control plane's hash table: uthash behind functions. The hash has a secret seed, so that a
 * neighbour cannot choose keys that all fall into one chain.
 */

#ifndef CONTROL_TABLE_H
#define CONTROL_TABLE_H

#include <stdbool.h>
#include <stdint.h>

#define HASH_NONFATAL_OOM 1
#include <uthash.h>

/* The first member of whatever a table holds. */
struct table_entry {
	UT_hash_handle hh;
};

struct table {
	struct table_entry *head;
	uint64_t seed;
	unsigned int key_len; /* a multiple of 4; keys have no padding */
};

void *table_find(const struct table *table, const void *key);
/* Adds a zeroed entry of `size` bytes that holds a copy of the key. NULL when out of memory. */
void *table_insert(struct table *table, size_t size, size_t key_offset, const void *key);
void table_remove(struct table *table, struct table_entry *entry);

/* Entries come in the order in which they were added. */
static inline void *
table_first(const struct table *table)
{
	return table->head;
}

static inline void *
table_next(const struct table_entry *entry)
{
	return entry->hh.next;
}

/* Runs the body with `item`, a pointer of the caller's, at each entry. It may free that one. */
#define TABLE_FOREACH(item, table)                                                                 \
	for (void *item##_next = table_first(table);                                               \
	     ((item) = item##_next) != NULL && (item##_next = table_next(item##_next), 1);)

static inline uint32_t
table_count(const struct table *table)
{
	return HASH_COUNT(table->head);
}

#endif
