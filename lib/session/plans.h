/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The immutable snapshots that sessions point to. Sessions with equal plans share one, so the few
 * that a router needs stay in the workers' caches however many sessions it has. For the control
 * core alone.
 */

#ifndef LIB_SESSION_PLANS_H
#define LIB_SESSION_PLANS_H

#include "lib/forward/forward.h"

struct rte_rcu_qsbr;
struct shared_plan;

struct plans {
	struct rte_rcu_qsbr *qsbr;
	void *tree;
	/* Plans that no session uses any more, and that wait for a grace period; oldest first. */
	struct shared_plan *first_retired;
	struct shared_plan *last_retired;
};

/* Returns a shared copy, or NULL when out of memory. */
const struct forward_plan *plans_get(struct plans *plans, const struct forward_plan *plan);
/* Gives up a plan that a session no longer points to. Never waits. `plan` may be NULL. */
void plans_put(struct plans *plans, const struct forward_plan *plan);
/* Frees the retired plans that no worker can still be reading. */
void plans_reclaim(struct plans *plans);
/* Frees all plans. The workers must have stopped. */
void plans_free(struct plans *plans);

#endif
