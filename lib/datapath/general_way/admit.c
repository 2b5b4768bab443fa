/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/admit.h"

#include "lib/datapath/general_way/first_packets.h"
#include "lib/datapath/worker/outcome.h"

void
admit_packet(struct worker *worker, unsigned int port, const struct lane_item *item,
	     struct packet packet)
{
	struct job job = {packet, item->mbuf, item->session, session_plan(item->session)};
	enum ip_family family = packet_family(&packet);
	enum verdict verdict;

	if (job.plan != NULL && item_is_verified(item, family, worker_mark(worker, family)) &&
	    (job.plan->accept & PORT_BIT(port)) && packet_ttl(&packet) > 1) {
		job_forward(worker, port, &job);
		return;
	}
	/* The lookup leaves a wrong guess in place where there is no session. */
	if (job.plan != NULL &&
	    (ip_addr_family(&job.session->key.group) != family ||
	     !session_has_addresses(job.session, family, packet_addresses(&packet))))
		job.plan = NULL;
	verdict = job_judge(worker, port, &job);
	if (verdict == VERDICT_FORWARD || verdict_must_wait(verdict))
		first_packets_admit(worker, port, &job, verdict);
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
		job_refuse(worker, port, &job,
			   verdict_must_wait(verdict) ? DROP_NO_SESSION : verdict);
}
