/* SPDX-License-Identifier: BSD-3-Clause */

/* The general way of a data packet: it is judged, and then forwarded, dropped or held. */

#include "lib/datapath/admit.h"

#include "lib/datapath/upcall.h"
#include "lib/forward/unicast.h"

void
job_find_session(struct job *job, const struct worker *worker, const struct session_key *key)
{
	job->session = session_find(&worker->datapath->table, key);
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
		bounce(worker, port, job->mbuf, &job->packet,
		       (struct unicast_cause){.verdict = verdict,
					      .mtu = job->plan != NULL ? job->plan->narrowest : 0});
	else
		worker_drop(worker, port, job->mbuf, verdict);
}

void
job_forward(struct worker *worker, unsigned int port, const struct job *job)
{
	struct session *session = job->session;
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
	if (outputs.too_big != 0)
		upcall_sample(worker, (unsigned int)__builtin_ctzll(outputs.too_big), &job->packet,
			      VERDICT_FORWARD);
	if (outputs.next_hop != NULL)
		bounce_note_arrival(session, port, job->mbuf);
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

void
admit_packet(struct worker *worker, unsigned int port, const struct lane_item *item,
	     struct packet packet)
{
	struct job job = {packet, item->mbuf, item->session, session_plan(item->session)};
	enum ip_family family = packet_family(&packet);
	enum verdict verdict;

	if (job.plan != NULL && is_direct(item, family, worker_mark(worker, family)) &&
	    (job.plan->accept & PORT_BIT(port)) && packet_ttl(&packet) > 1) {
		job_forward(worker, port, &job);
		return;
	}
	if (job.plan != NULL &&
	    (ip_addr_family(&job.session->key.group) != family ||
	     !session_has_addresses(job.session, family, packet_addresses(&packet))))
		job.plan = NULL;
	verdict = job_judge(worker, port, &job);
	if (verdict == VERDICT_FORWARD || must_wait(verdict))
		backlog_admit(worker, port, &job, verdict);
	else
		job_refuse(worker, port, &job, verdict);
}

void
admit_piggybacked(struct worker *worker, struct rte_mbuf *mbuf)
{
	unsigned int port = mbuf->port - PIGGYBACK_PORTS;
	struct job job = {.mbuf = mbuf};
	struct session_key key;
	enum verdict verdict =
		packet_parse(&job.packet, rte_pktmbuf_mtod_offset(mbuf, uint8_t *, mbuf->l2_len),
			     mbuf->data_len - mbuf->l2_len, mbuf->pkt_len - mbuf->l2_len);

	count_add(&worker->traffic[port].rx_packets, 1);
	if (verdict != VERDICT_FORWARD) {
		worker_drop(worker, port, mbuf,
			    verdict == VERDICT_CONTROL ? DROP_MALFORMED : verdict);
		return;
	}
	key = packet_key(&job.packet);
	job_find_session(&job, worker, &key);
	verdict = job_judge(worker, port, &job);
	if (job.plan != NULL && verdict == VERDICT_FORWARD)
		job_forward_to_hosts(worker, port, job, DROP_NO_RECEIVER);
	else
		job_refuse(worker, port, &job, must_wait(verdict) ? DROP_NO_SESSION : verdict);
}
