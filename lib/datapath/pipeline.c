/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A burst from one port, stage by stage. Each stage prefetches what the next one reads, so the
 * cache misses of a whole burst overlap.
 */

#include <rte_cpuflags.h>
#include <rte_vect.h>

#include "lib/datapath/transmit.h"
#ifdef RTE_ARCH_X86_64
#include "lib/dpd/bucket_x86.h"
#endif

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
classify_stage(struct worker *worker, unsigned int port, bool from_host, struct rte_mbuf **frames,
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
		if (!from_host && dpd_is_plain(&job->packet)) {
			job->digest = dpd_digest(&worker->dpd, &job->packet, job->hash);
			rte_prefetch0(dpd_bucket(&worker->dpd, job->digest));
		}
		job++;
	}
	return (unsigned int)(job - jobs);
}

static __rte_always_inline void
hint_stage(const struct worker *worker, struct job *jobs, unsigned int count)
{
	struct session *sessions = worker->datapath->table.sessions;

	for (unsigned int i = 0; i < count; i++) {
		jobs[i].session = &sessions[worker->hints[jobs[i].hash & worker->hint_mask]];
		rte_prefetch0(jobs[i].session);
	}
}

struct burst {
	struct worker *worker;
	unsigned int port;
	bool from_host;
	uint8_t min_ttl;
	dpd_match_fn *match;
	unsigned int forwarded;
	unsigned int copy_count;
	struct rte_mbuf **copies;
};

static __rte_always_inline bool
forward_plain(struct burst *burst, const struct job *job, enum ip_family family)
{
	struct worker *worker = burst->worker;
	const struct forward_plan *plan = job->plan;
	struct session *session = job->session;
	struct rte_mbuf *mbuf = job->mbuf;
	uint8_t *ip = job->packet.ip;
	uint32_t len = job->packet.len;
	portset_t ports = forward_ports(plan, burst->port);
	uint8_t ttl = ip[family == IP_V4 ? IPV4_TTL : IPV6_HOP_LIMIT];
	bool to_mesh = (ports & plan->mesh_out) != 0;
	unsigned int out;
	uint8_t *frame;

	if (burst->from_host)
		ttl = RTE_MAX(ttl, burst->min_ttl);
	if (unlikely(!(plan->accept & PORT_BIT(burst->port)) || ports == 0 ||
		     (ports & (ports - 1)) != 0 || ttl <= 1 || len != job->packet.readable ||
		     len + (family == IP_V6 ? TAG_LEN : 0) > plan->narrowest))
		return false;
	if (family == IP_V6 &&
	    (burst->from_host ? job->packet.header_len != IPV6_HEADER_LEN : !to_mesh))
		return false;
	if (!burst->from_host) {
		enum dpd_result seen;

		if (!dpd_is_plain(&job->packet))
			return false;
		seen = dpd_check_numbered(&worker->dpd, &session->flow.whole, job->digest,
					  (uint16_t)dpd_number(&job->packet), family == IP_V6, ttl,
					  burst->match);
		if (seen == DPD_COPY || (seen == DPD_BETTER_COPY && !to_mesh)) {
			count_add(&session->duplicates, 1);
			burst->copies[burst->copy_count++] = mbuf;
			return true;
		}
	}
	count_add(&session->packets, 1);
	count_add(&session->bytes, len);
	burst->forwarded++;

	if (family == IP_V4) {
		ipv4_rewrite(ip, ttl - 1,
			     burst->from_host && to_mesh ? htobe16(dpd_next_id(&session->flow))
							 : load16(ip + IPV4_ID));
	} else {
		ip[IPV6_HOP_LIMIT] = ttl - 1;
		if (burst->from_host && to_mesh) {
			ipv6_add_tag(ip, dpd_next_tag(&session->flow));
			ip -= TAG_LEN;
			len += TAG_LEN;
		}
	}
	out = (unsigned int)__builtin_ctzll(ports);
	frame = frame_multicast(&worker->outputs[out].framing, family, ip);
	len += (uint32_t)(ip - frame);
	mbuf->data_off = (uint16_t)(frame - (uint8_t *)mbuf->buf_addr);
	mbuf->data_len = (uint16_t)len;
	mbuf->pkt_len = len;
	transmit_frame(worker, out, mbuf, len);
	return true;
}

static __rte_always_inline void
forward_job(struct burst *burst, const struct job *job)
{
	if (job->packet.flags == 0
		    ? forward_plain(burst, job, IP_V4)
		    : job->packet.flags == PACKET_IPV6 && forward_plain(burst, job, IP_V6))
		return;
	admit_job(burst->worker, burst->port, job);
}

static __rte_always_inline void
run_stages(struct worker *worker, unsigned int port, bool from_host, struct rte_mbuf **frames,
	   unsigned int count, dpd_match_fn *match)
{
	struct job jobs[BURST];
	struct rte_mbuf *copies[BURST];
	struct burst burst = {worker, port, from_host, worker->view->policy.ports[port].min_ttl,
			      match,  0,    0,	       copies};
	uint64_t *verdicts = worker->traffic[port].verdicts;
	uint8_t mark = worker_mark(worker);
	uint8_t misses[BURST];
	unsigned int missed = 0;

	count = classify_stage(worker, port, from_host, frames, count, jobs);
	hint_stage(worker, jobs, count);
	for (unsigned int i = 0; i < count; i++) {
		struct job *job = &jobs[i];

		job->plan = session_plan(job->session);
		if (likely(job->plan != NULL &&
			   session_matches(job->session, packet_family(&job->packet),
					   packet_addresses(&job->packet)) &&
			   job->session->direct == mark))
			forward_job(&burst, job);
		else
			misses[missed++] = (uint8_t)i;
	}
	if (missed > 0)
		lookup_misses(worker, port, jobs, misses, missed);
	for (unsigned int i = 0; i < missed; i++)
		if (jobs[misses[i]].mbuf != NULL)
			admit_job(worker, port, &jobs[misses[i]]);
	count_add(&verdicts[VERDICT_FORWARD], burst.forwarded);
	count_add(&verdicts[DROP_DUPLICATE], burst.copy_count);
	if (burst.copy_count > 0)
		rte_pktmbuf_free_bulk(copies, burst.copy_count);
}

static __rte_always_inline void
run_pipeline(struct worker *worker, unsigned int port, struct rte_mbuf **frames, unsigned int count,
	     dpd_match_fn *match)
{
	if (worker->view->policy.ports[port].role == PORT_HOST)
		run_stages(worker, port, true, frames, count, match);
	else
		run_stages(worker, port, false, frames, count, match);
}

static __attribute__((flatten)) void
pipeline_portable(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
		  unsigned int count)
{
	run_pipeline(worker, port, frames, count, dpd_match_portable);
}

#ifdef RTE_ARCH_X86_64
static TARGET_AVX2 __attribute__((flatten)) void
pipeline_avx2(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
	      unsigned int count)
{
	run_pipeline(worker, port, frames, count, dpd_match_avx2);
}

static TARGET_AVX512 __attribute__((flatten)) void
pipeline_avx512(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
		unsigned int count)
{
	run_pipeline(worker, port, frames, count, dpd_match_avx512);
}
#endif

pipeline_fn *
pipeline_select(void)
{
#ifdef RTE_ARCH_X86_64
	uint16_t width = rte_vect_get_max_simd_bitwidth();

	if (width >= RTE_VECT_SIMD_512 && rte_cpu_get_flag_enabled(RTE_CPUFLAG_AVX512F) == 1)
		return pipeline_avx512;
	if (width >= RTE_VECT_SIMD_256 && rte_cpu_get_flag_enabled(RTE_CPUFLAG_AVX2) == 1)
		return pipeline_avx2;
#endif
	return pipeline_portable;
}
