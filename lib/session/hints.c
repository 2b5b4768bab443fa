/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/session/hints.h"

#include <errno.h>

#include <rte_bitops.h>
#include <rte_common.h>

#include "lib/dpd/table_memory.h"

/* The highest load. At it, 3% of the sessions fall into a bucket that has no room for them all. */
#define SESSIONS_IN_TWO_BUCKETS 7

static uint32_t
buckets_for(uint32_t sessions)
{
	return rte_align32pow2(2 * sessions / SESSIONS_IN_TWO_BUCKETS + 1);
}

int
hints_init(struct hints *hints, const struct session_table *table)
{
	*hints = (struct hints){
		.sessions = table->sessions,
		.tag_mask = ~(rte_align32pow2(table->positions) - 1),
		.size = buckets_for(table->capacity) * sizeof(*hints->buckets),
	};
	hints->buckets = table_map(hints->size);
	return hints->buckets == NULL ? -ENOMEM : 0;
}

void
hints_free(struct hints *hints)
{
	table_unmap(hints->buckets, hints->size);
}

void
hints_fit(struct hints *hints, uint32_t sessions)
{
	hints->mask |= buckets_for(sessions) - 1;
}

void
hints_add(struct hints *hints, uint64_t hash, uint32_t position)
{
	struct hint_bucket *bucket = hints_bucket(hints, hash);
	uint32_t hint = ((uint32_t)hash & hints->tag_mask) | position;
	struct hint_bucket old = *bucket;

	if (hints_guess(hints, hash, hint_match_portable) == &hints->sessions[position])
		return;
	memcpy(bucket->hints + 1, old.hints, sizeof(old) - sizeof(hint));
	bucket->hints[0] = hint;
}
