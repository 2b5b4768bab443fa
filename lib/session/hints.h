/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A worker's cache in front of the session table: for each hash, the position where it last found
 * the session. A hint is only a guess, which the caller checks against the session's key, so
 * nothing needs updating when sessions come and go. It costs half a cache line, far less than
 * rte_hash. Only as many buckets are used as the sessions need, so they stay in the cache.
 */

#ifndef LIB_SESSION_HINTS_H
#define LIB_SESSION_HINTS_H

#include "lib/session/table.h"

#define HINT_WAYS 8

/* The newest first. A hint has a position in its low bits, and a tag from the hash above them. */
struct hint_bucket {
	alignas(32) uint32_t hints[HINT_WAYS];
};

struct hints {
	struct session_entry *sessions;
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

/*
 * Makes room for so many sessions. Each growth loses about half the hints, which are found again.
 */
void hints_fit(struct hints *hints, uint32_t sessions);
void hints_add(struct hints *hints, uint64_t hash, uint32_t position);

static inline struct hint_bucket *
hints_bucket(const struct hints *hints, uint64_t hash)
{
	return &hints->buckets[hash >> 32 & hints->mask];
}

/* Never NULL: without a hint for the hash, it returns an arbitrary entry of the table. */
static inline struct session_entry *
hints_guess(const struct hints *hints, uint64_t hash, hint_match_fn *match)
{
	const struct hint_bucket *bucket = hints_bucket(hints, hash);
	unsigned int matches = match(bucket, (uint32_t)hash, hints->tag_mask);
	uint32_t hint = bucket->hints[__builtin_ctz(matches | 1U << (HINT_WAYS - 1))];

	return &hints->sessions[hint & ~hints->tag_mask];
}

#endif
