/* SPDX-License-Identifier: BSD-3-Clause */

/* The steps of the general way, which admit.c takes at once and backlog.c after a wait. */

#ifndef LIB_DATAPATH_ADMIT_H
#define LIB_DATAPATH_ADMIT_H

#include "lib/datapath/worker.h"

/* A data packet on the general way. */
struct job {
	struct packet packet;
	struct rte_mbuf *mbuf;
	struct session *session;
	const struct forward_plan *plan; /* NULL if it has no session */
};

void job_find_session(struct job *job, const struct worker *worker, const struct session_key *key);

static inline enum verdict
job_judge(const struct worker *worker, unsigned int port, const struct job *job)
{
	return forward_admit(&worker->view->policy, port, &job->packet,
			     job->plan != NULL ? &job->plan->rule : NULL);
}

static inline bool
must_wait(enum verdict verdict)
{
	return verdict == VERDICT_NEEDS_RULE || verdict == VERDICT_HOLD;
}

/* Each of the rest consumes the mbuf. */
void job_refuse(struct worker *worker, unsigned int port, const struct job *job,
		enum verdict verdict);
void job_forward(struct worker *worker, unsigned int port, const struct job *job);
/* For a packet that a Join Query takes through the mesh. `if_none` is for a lack of members. */
void job_forward_to_hosts(struct worker *worker, unsigned int port, struct job job,
			  enum verdict if_none);

/* For a packet that may have to wait, or to queue behind others of its session. */
void backlog_admit(struct worker *worker, unsigned int port, const struct job *job,
		   enum verdict verdict);

#endif
