/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/control_core/publish.h"

#include <stdlib.h>
#include <unistd.h>

#include <rte_rcu_qsbr.h>

#include "lib/datapath/worker/worker.h"

#define GRACE_POLL_US 50

const struct forward_policy *
datapath_policy(const struct datapath *datapath)
{
	return &atomic_load_explicit(&datapath->view, memory_order_relaxed)->policy;
}

static const struct forward_plan *
make_plan(struct datapath *datapath, const struct session_key *key, const struct session_rule *rule)
{
	struct forward_plan plan;

	forward_plan(&plan, datapath_policy(datapath), key, rule);
	return plans_get(&datapath->plans, &plan);
}

static void
set_plan(struct datapath *datapath, struct session_entry *session, const struct forward_plan *plan)
{
	/* An equal plan is not stored again: that would take the line from the worker's cache. */
	plans_put(&datapath->plans,
		  plan == session_plan(session) ? plan : session_set_plan(session, plan));
}

static int
replan_sessions(struct datapath *datapath)
{
	struct session_entry *session;
	uint32_t cursor = 0;

	while ((session = session_table_next(&datapath->table, &cursor)) != NULL) {
		const struct forward_plan *plan =
			make_plan(datapath, &session->key, &session_plan(session)->rule);

		if (plan == NULL)
			return -ENOMEM;
		set_plan(datapath, session, plan);
	}
	return 0;
}

/* Sleeps rather than spins, because a worker may need this very CPU to finish its turn. */
void
publish_wait_for_workers(struct datapath *datapath)
{
	uint64_t token = rte_rcu_qsbr_start(datapath->qsbr);

	for (unsigned int i = 0; i < datapath->worker_count; i++)
		doorbell_ring(&datapath->workers[i]->bell);
	while (!rte_rcu_qsbr_check(datapath->qsbr, token, false))
		usleep(GRACE_POLL_US);
}

int
datapath_configure(struct datapath *datapath, const struct forward_policy *policy,
		   const struct link *links, unsigned int link_count)
{
	struct view *old = atomic_load_explicit(&datapath->view, memory_order_relaxed);
	struct view *view;

	if (link_count > MAX_PORTS)
		return -EINVAL;
	view = view_create(policy, links, link_count);
	if (view == NULL)
		return -ENOMEM;
	memcpy(view->pools, datapath->buffers.current, sizeof(view->pools));
	view->generation = old != NULL ? old->generation + 1 : 1;
	/* Pairs with the acquire in link_queues_update(). */
	atomic_store_explicit(&datapath->view, view, memory_order_release);
	/* No plan may name a new port before every worker knows the port. */
	publish_wait_for_workers(datapath);
	free(old);
	return replan_sessions(datapath);
}

int
datapath_session_set(struct datapath *datapath, const struct session_key *key,
		     const struct session_rule *rule)
{
	const struct forward_plan *plan = make_plan(datapath, key, rule);
	struct session_entry *session = session_table_find(&datapath->table, key);

	if (plan == NULL)
		return -ENOMEM;
	if (session == NULL)
		session = session_table_add(&datapath->table, key);
	if (session == NULL) {
		plans_put(&datapath->plans, plan);
		return -ENOSPC;
	}
	set_plan(datapath, session, plan);
	return 0;
}

void
datapath_session_remove(struct datapath *datapath, const struct session_key *key)
{
	struct session_entry *session = session_table_find(&datapath->table, key);
	const struct forward_plan *plan;

	if (session == NULL)
		return;
	plan = session_plan(session);
	session_table_remove(&datapath->table, session);
	plans_put(&datapath->plans, plan);
}

int
datapath_session_stats(const struct datapath *datapath, const struct session_key *key,
		       struct session_stats *stats)
{
	const struct session_entry *session = session_table_find(&datapath->table, key);

	if (session == NULL)
		return -ENOENT;
	*stats = (struct session_stats){
		.packets = count_read(&session->packets),
		.bytes = count_read(&session->bytes),
		.duplicates = count_read(&session->duplicates),
	};
	return 0;
}
