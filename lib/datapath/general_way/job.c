/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/job.h"

#include "lib/datapath/general_way/icmp_errors.h"
#include "lib/datapath/general_way/replicate.h"
#include "lib/datapath/worker/outcome.h"
#include "lib/datapath/worker/upcall.h"
#include "lib/forward/unicast.h"

void
job_find_session(struct job *job, const struct worker *worker, const struct session_key *key)
{
	job->session = session_table_find(&worker->datapath->table, key);
	job->plan = job->session != NULL ? session_plan(job->session) : NULL;
}

void
job_refuse(struct worker *worker, unsigned int port, const struct job *job, enum verdict verdict)
{
	if (verdict == DROP_LOW_TTL || verdict == DROP_TTL_EXPIRED ||
	    verdict == DROP_SOURCE_DENIED || verdict == DROP_GROUP_DENIED ||
	    verdict == DROP_TOO_BIG)
		upcall_sample(worker, port, &job->packet, verdict);
	if (packet_is_unicast(&job->packet))
		icmp_errors_drop(worker, port, job->mbuf, &job->packet,
				 (struct unicast_cause){
					 .verdict = verdict,
					 .mtu = job->plan != NULL ? job->plan->narrowest : 0});
	else
		worker_drop(worker, port, job->mbuf, verdict);
}

void
job_forward(struct worker *worker, unsigned int port, const struct job *job)
{
	struct session_entry *session = job->session;
	struct forward_outputs outputs;
	enum verdict verdict = forward_admitted(&worker->view->policy, port, &job->packet,
						job->plan, &session->flow, &worker->dpd, &outputs);

	if (verdict == DROP_DUPLICATE) {
		count_add(&session->duplicates, 1);
	} else {
		count_add(&session->packets, 1);
		count_add(&session->bytes, job->packet.len);
	}
	if (verdict != VERDICT_FORWARD) {
		job_refuse(worker, port, job, verdict);
		return;
	}
	/* It goes on, but the log should name a port that it was too big for. */
	if (outputs.too_big != 0)
		upcall_sample(worker, (unsigned int)__builtin_ctzll(outputs.too_big), &job->packet,
			      VERDICT_FORWARD);
	if (outputs.next_hop != NULL)
		icmp_errors_note_arrival(session, port, job->mbuf);
	worker_count(worker, port, job->mbuf, verdict, outputs.ports);
	replicate(worker, job->mbuf, &job->packet, &outputs);
}

void
job_forward_to_hosts(struct worker *worker, unsigned int port, struct job job, enum verdict if_none)
{
	struct forward_plan plan = *job.plan;

	plan.out &= ~plan.mesh_out;
	plan.mesh_out = 0;
	plan.dead_end = (uint8_t)if_none;
	job.plan = &plan;
	job_forward(worker, port, &job);
}
