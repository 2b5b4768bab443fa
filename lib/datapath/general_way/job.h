/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The steps of a data packet on the general way. admit.c takes them at once, and first_packets.c
 * after a wait.
 */

#ifndef LIB_DATAPATH_GENERAL_WAY_JOB_H
#define LIB_DATAPATH_GENERAL_WAY_JOB_H

#include "lib/datapath/worker/worker.h"

/* A data packet on the general way. */
struct job {
	struct packet packet;
	struct rte_mbuf *mbuf;
	struct session_entry *session;
	const struct forward_plan *plan; /* NULL if it has no session */
};

void job_find_session(struct job *job, const struct worker *worker, const struct session_key *key);

static inline enum verdict
job_judge(const struct worker *worker, unsigned int port, const struct job *job)
{
	return forward_admit(&worker->view->policy, port, &job->packet,
			     job->plan != NULL ? &job->plan->rule : NULL);
}

/* Each of the rest consumes the mbuf. */
void job_refuse(struct worker *worker, unsigned int port, const struct job *job,
		enum verdict verdict);
void job_forward(struct worker *worker, unsigned int port, const struct job *job);
/*
 * Forwards to host ports alone, since a Join Query carries this packet through the mesh. `if_none`
 * is the verdict when no host wants it.
 */
void job_forward_to_hosts(struct worker *worker, unsigned int port, struct job job,
			  enum verdict if_none);

#endif
