/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A worker's own note of where in the session table it last found each hash: a guess that costs
 * half a cache line, and that the session's key confirms or refutes. So nothing needs to be told
 * when sessions come and go. The part in use grows with the table, and so stays dense.
 */

#ifndef LIB_DATAPATH_HINTS_H
#define LIB_DATAPATH_HINTS_H

#include "lib/session/table.h"

#define HINT_WAYS 8

/* The newest first. Each has a position in its low bits, and bits of the hash above. */
struct hint_bucket {
	alignas(32) uint32_t hints[HINT_WAYS];
};

struct hints {
	struct session *sessions;
	struct hint_bucket *buckets;
	uint32_t mask;
	uint32_t tag_mask;
	size_t size;
};

/* Returns a bit for each hint that has `tag` under the mask. */
typedef unsigned int hint_match_fn(const struct hint_bucket *bucket, uint32_t tag,
				   uint32_t tag_mask);

static inline unsigned int
hint_match_portable(const struct hint_bucket *bucket, uint32_t tag, uint32_t tag_mask)
{
	unsigned int matches = 0;

	for (unsigned int way = 0; way < HINT_WAYS; way++)
		if (((bucket->hints[way] ^ tag) & tag_mask) == 0)
			matches |= 1U << way;
	return matches;
}

/* Returns 0 or -ENOMEM. */
int hints_init(struct hints *hints, const struct session_table *table);
void hints_free(struct hints *hints);

/* Makes room for so many sessions. Growth costs about half the hints. */
void hints_fit(struct hints *hints, uint32_t sessions);
void hints_add(struct hints *hints, uint64_t hash, uint32_t position);

static inline struct hint_bucket *
hints_bucket(const struct hints *hints, uint64_t hash)
{
	return &hints->buckets[hash >> 32 & hints->mask];
}

/* Some session or other if there is no hint. */
static inline struct session *
hints_guess(const struct hints *hints, uint64_t hash, hint_match_fn *match)
{
	const struct hint_bucket *bucket = hints_bucket(hints, hash);
	unsigned int matches = match(bucket, (uint32_t)hash, hints->tag_mask);
	uint32_t hint = bucket->hints[__builtin_ctz(matches | 1U << (HINT_WAYS - 1))];

	return &hints->sessions[hint & ~hints->tag_mask];
}

#endif
