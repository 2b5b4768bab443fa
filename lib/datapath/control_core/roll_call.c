/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Tells whether a worker still runs, from what it writes anyway. A busy worker copies the RCU token
 * at the end of each turn. A sleeping one is offline to RCU, which cannot tell it from one that
 * will never wake. So it is woken, and shows that it ran by counting its next sleep.
 */

#include <rte_rcu_qsbr.h>

#include "lib/datapath/worker/worker.h"

static uint64_t
sleeps_of(const struct worker *worker)
{
	return count_read(&worker->events[EVENT_SLEEP]);
}

void
datapath_call_roll(struct datapath *datapath, struct roll_call *call)
{
	call->token = rte_rcu_qsbr_start(datapath->qsbr);
	for (unsigned int i = 0; i < datapath->worker_count; i++) {
		call->sleeps[i] = sleeps_of(datapath->workers[i]);
		doorbell_ring(&datapath->workers[i]->bell);
	}
}

bool
datapath_has_answered(const struct datapath *datapath, const struct roll_call *call,
		      unsigned int worker)
{
	/* rte_rcu_qsbr_check() answers only for all workers together. Offline reads as 0. */
	uint64_t seen = __atomic_load_n(&datapath->qsbr->qsbr_cnt[worker].cnt, __ATOMIC_RELAXED);

	return seen >= call->token || sleeps_of(datapath->workers[worker]) != call->sleeps[worker];
}

unsigned int
datapath_worker_lcore(const struct datapath *datapath, unsigned int worker)
{
	return datapath->workers[worker]->lcore;
}
