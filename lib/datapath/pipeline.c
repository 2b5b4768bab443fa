/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A burst from one port, stage by stage. Each stage prefetches what the next one reads, so the
 * cache misses of a whole burst overlap.
 */

#include "lib/datapath/transmit.h"

#define SHORTEST_PLAIN_FRAME (ETHER_HEADER_LEN + VLAN_TAG_LEN + IPV4_HEADER_LEN)

static __rte_always_inline bool
parse_plain(const struct view *view, struct rte_mbuf *mbuf, unsigned int link_header,
	    struct packet *packet)
{
	uint8_t *frame = rte_pktmbuf_mtod(mbuf, uint8_t *);
	uint8_t *ip = frame + link_header;
	size_t readable = mbuf->data_len - link_header;

	if (mbuf->nb_segs != 1 || mbuf->data_len < SHORTEST_PLAIN_FRAME ||
	    view_is_own_mac(view, frame + ETHER_SRC))
		return false;
	if (load16(ip - 2) == htobe16(ETHER_TYPE_IPV4))
		return packet_parse_plain_ipv4(packet, ip, readable);
	return load16(ip - 2) == htobe16(ETHER_TYPE_IPV6) &&
	       packet_parse_plain_ipv6(packet, ip, readable);
}

static __rte_always_inline unsigned int
classify_stage(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
	       unsigned int count, struct job *jobs)
{
	const struct view *view = worker->view;
	unsigned int link_header = view->framing[port].len;
	bool unfinished = view->links[view->policy.ports[port].link].link.unfinished_checksums;
	struct job *job = jobs;

	for (unsigned int i = 0; i < count; i++) {
		if (unlikely(!parse_plain(view, frames[i], link_header, &job->packet)) &&
		    !classify_frame(worker, port, frames[i], &job->packet))
			continue;
		if (unlikely(unfinished))
			finish_checksum(worker, frames[i], &job->packet);
		job->mbuf = frames[i];
		job->hash = packet_session_hash(&worker->dpd.seed, &job->packet);
		rte_prefetch0(&worker->hints[job->hash & worker->hint_mask]);
		job++;
	}
	return (unsigned int)(job - jobs);
}

static __rte_always_inline void
lookup_stage(struct worker *worker, unsigned int port, struct job *jobs, unsigned int count)
{
	struct session *sessions = worker->datapath->table.sessions;
	uint8_t mark = worker_mark(worker);
	uint8_t misses[BURST];
	unsigned int missed = 0;

	for (unsigned int i = 0; i < count; i++) {
		jobs[i].session = &sessions[worker->hints[jobs[i].hash & worker->hint_mask]];
		rte_prefetch0(jobs[i].session);
	}
	for (unsigned int i = 0; i < count; i++) {
		struct job *job = &jobs[i];

		job->plan = session_plan(job->session);
		if (unlikely(job->plan == NULL ||
			     !session_matches(job->session, packet_family(&job->packet),
					      packet_addresses(&job->packet)) ||
			     job->session->direct != mark))
			misses[missed++] = (uint8_t)i;
	}
	if (missed > 0)
		lookup_misses(worker, port, jobs, misses, missed);
}

static void
pipeline_portable(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
		  unsigned int count)
{
	struct job jobs[BURST];

	count = classify_stage(worker, port, frames, count, jobs);
	lookup_stage(worker, port, jobs, count);
	for (unsigned int i = 0; i < count; i++)
		if (jobs[i].mbuf != NULL)
			admit_job(worker, port, &jobs[i]);
}

pipeline_fn *
pipeline_select(void)
{
	return pipeline_portable;
}
