/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/session/plans.h"

#include <search.h>
#include <stdlib.h>

#include <rte_rcu_qsbr.h>

struct shared_plan {
	alignas(RTE_CACHE_LINE_SIZE) struct forward_plan plan;
	/* On another cache line, so that counting users does not disturb the workers. */
	alignas(RTE_CACHE_LINE_SIZE) uint32_t users;
	uint64_t retired_at;
	struct shared_plan *next_retired;
};

static int
compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct forward_plan));
}

const struct forward_plan *
plans_get(struct plans *plans, const struct forward_plan *plan)
{
	struct shared_plan **found = tfind(plan, &plans->tree, compare);
	struct shared_plan *shared;

	if (found != NULL) {
		(*found)->users++;
		return &(*found)->plan;
	}
	shared = aligned_alloc(alignof(struct shared_plan), sizeof(*shared));
	if (shared == NULL)
		return NULL;
	memcpy(&shared->plan, plan, sizeof(*plan));
	shared->users = 1;
	shared->next_retired = NULL;
	if (tsearch(shared, &plans->tree, compare) == NULL) {
		free(shared);
		return NULL;
	}
	return &shared->plan;
}

void
plans_put(struct plans *plans, const struct forward_plan *plan)
{
	struct shared_plan *shared = (struct shared_plan *)plan;

	if (plan == NULL || --shared->users > 0)
		return;
	tdelete(shared, &plans->tree, compare);
	plans_reclaim(plans);
	shared->retired_at = rte_rcu_qsbr_start(plans->qsbr);
	if (plans->first_retired == NULL)
		plans->first_retired = shared;
	else
		plans->last_retired->next_retired = shared;
	plans->last_retired = shared;
}

void
plans_reclaim(struct plans *plans)
{
	while (plans->first_retired != NULL &&
	       rte_rcu_qsbr_check(plans->qsbr, plans->first_retired->retired_at, false)) {
		struct shared_plan *shared = plans->first_retired;

		plans->first_retired = shared->next_retired;
		free(shared);
	}
}

void
plans_free(struct plans *plans)
{
	plans_reclaim(plans);
	tdestroy(plans->tree, free);
}
