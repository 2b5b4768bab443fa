/* SPDX-License-Identifier: BSD-3-Clause */

/* One cache line of the history: eight entries, the newest first. */

#ifndef LIB_DPD_BUCKET_H
#define LIB_DPD_BUCKET_H

#include <stdalign.h>
#include <stdint.h>
#include <string.h>

#define DPD_WAYS 8

/* An entry is, from the top: 43 bits of fingerprint, an alias flag, 4 of TTL, 16 of time. */
#define DPD_PRINT_MASK (~(uint64_t)0 << 21)
#define DPD_ALIAS ((uint64_t)1 << 20)
#define DPD_TTL_SHIFT 16
#define DPD_TTL_MAX 15U

struct dpd_bucket {
	alignas(64) uint64_t entries[DPD_WAYS];
};

/* Returns a bit for each entry with the fingerprint of `entry`. */
typedef unsigned int dpd_match_fn(const struct dpd_bucket *bucket, uint64_t entry);

static inline unsigned int
dpd_match_portable(const struct dpd_bucket *bucket, uint64_t entry)
{
	unsigned int matches = 0;

	for (unsigned int way = 0; way < DPD_WAYS; way++)
		if (((bucket->entries[way] ^ entry) & DPD_PRINT_MASK) == 0)
			matches |= 1U << way;
	return matches;
}

/* Returns the entry that falls out. */
static inline uint64_t
dpd_bucket_push(struct dpd_bucket *bucket, uint64_t entry)
{
	struct dpd_bucket old = *bucket;

	memcpy(bucket->entries + 1, old.entries, sizeof(old) - sizeof(entry));
	bucket->entries[0] = entry;
	return old.entries[DPD_WAYS - 1];
}

#endif
