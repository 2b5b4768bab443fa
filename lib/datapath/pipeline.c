/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A burst from one port, in stages. The first sorts plain packets into a lane for each family,
 * and prefetches their sessions and history, so that the cache misses of a burst overlap. The
 * second forwards those whose hint was right. The third looks the rest up, in bulk.
 */

#include <rte_cpuflags.h>
#include <rte_vect.h>

#include "lib/datapath/lane.h"
#ifdef RTE_ARCH_X86_64
#include "lib/dpd/bucket_x86.h"
#endif

/* What the first stage reads for every packet, where no store to a packet can change it. */
struct sorter {
	const struct view *view;
	const struct dpd *dpd;
	struct hints hints;
	unsigned int link_header;
};

static __rte_always_inline bool
join_lane(const struct sorter *sorter, struct lane_item *item, struct rte_mbuf *mbuf, uint8_t *ip,
	  struct lane_kind kind)
{
	long readable = (long)mbuf->data_len - sorter->link_header;
	struct packet packet = lane_packet(kind, ip);
	uint64_t hash;

	if (unlikely(kind.family == IP_V4 ? !ipv4_is_plain(ip, readable)
					  : !ipv6_is_plain(ip, readable, !kind.from_host)))
		return false;
	if (unlikely(!kind.from_host && !dpd_is_plain(&packet)))
		return false;
	hash = packet_session_hash(&sorter->dpd->seed, &packet);
	item->mbuf = mbuf;
	item->ip = ip;
	item->session = hints_guess(&sorter->hints, hash);
	rte_prefetch0(item->session);
	if (!kind.from_host) {
		item->digest = dpd_digest(sorter->dpd, &packet, hash);
		rte_prefetch0(dpd_bucket(sorter->dpd, item->digest));
	}
	return true;
}

/* Sorts frames up to the first that is not plain, and returns how many that was. */
static __rte_always_inline unsigned int
sort_frames(const struct worker *worker, unsigned int port, bool from_host,
	    struct rte_mbuf **frames, unsigned int count, struct lane lanes[IP_FAMILIES])
{
	const struct sorter sorter = {worker->view, &worker->dpd, worker->hints,
				      worker->view->framing[port].len};
	struct lane_item *ipv4 = lanes[IP_V4].items;
	struct lane_item *ipv6 = lanes[IP_V6].items;
	struct rte_mbuf **frame = frames;

	for (; frame < frames + count; frame++) {
		struct rte_mbuf *mbuf = *frame;
		uint8_t *start = rte_pktmbuf_mtod(mbuf, uint8_t *);
		uint8_t *ip = start + sorter.link_header;
		uint16_t type = load16(ip - 2);

		if (unlikely(mbuf->nb_segs != 1 || view_is_own_mac(sorter.view, start + ETHER_SRC)))
			break;
		if (likely(type == htobe16(ETHER_TYPE_IPV4)) &&
		    join_lane(&sorter, ipv4, mbuf, ip, (struct lane_kind){IP_V4, from_host, NULL}))
			ipv4++;
		else if (type == htobe16(ETHER_TYPE_IPV6) &&
			 join_lane(&sorter, ipv6, mbuf, ip,
				   (struct lane_kind){IP_V6, from_host, NULL}))
			ipv6++;
		else
			break;
	}
	lanes[IP_V4].count = (unsigned int)(ipv4 - lanes[IP_V4].items);
	lanes[IP_V6].count = (unsigned int)(ipv6 - lanes[IP_V6].items);
	return (unsigned int)(frame - frames);
}

/* Unless their sessions were `looked_up`, the items whose hint was wrong stay in the lane. */
static __rte_always_inline void
forward_lane(struct worker *worker, unsigned int port, struct lane *lane, bool looked_up,
	     struct lane_kind kind)
{
	const struct lane_item *end = lane->items + lane->count;

	lane->count = 0;
	for (const struct lane_item *item = lane->items, *left; item < end; item = left) {
		const struct forward_plan *plan = session_plan(item->session);
		bool direct = plan != NULL &&
			      is_direct(item, kind.family, worker_mark(worker, kind.family));
		struct route route;

		left = item;
		if (direct && route_find(&route, worker, port, plan, kind))
			left = forward_run(worker, port, route, item, end, kind);
		if (left != item)
			continue;
		if (direct || looked_up)
			admit_packet(worker, port, item, lane_packet(kind, item->ip));
		else
			lane->items[lane->count++] = *item;
		left++;
	}
}

static __rte_always_inline void
empty_lane(struct worker *worker, unsigned int port, struct lane *lane, struct lane_kind kind)
{
	for (bool looked_up = false; lane->count > 0; looked_up = true) {
		if (looked_up)
			lookup_lane(worker, port, lane, kind.family);
		forward_lane(worker, port, lane, looked_up, kind);
	}
}

static __rte_always_inline void
run_stages(struct worker *worker, unsigned int port, bool from_host, struct rte_mbuf **frames,
	   unsigned int count, dpd_match_fn *match)
{
	struct lane lanes[IP_FAMILIES];

	/* The lanes are emptied before any other frame is handled, which keeps sessions in order.
	 */
	for (unsigned int at = 0; at < count;) {
		at += sort_frames(worker, port, from_host, frames + at, count - at, lanes);
		empty_lane(worker, port, &lanes[IP_V4],
			   (struct lane_kind){IP_V4, from_host, match});
		empty_lane(worker, port, &lanes[IP_V6],
			   (struct lane_kind){IP_V6, from_host, match});
		if (at < count)
			classify_frame(worker, port, frames[at++]);
	}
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

	if (rte_cpu_get_flag_enabled(RTE_CPUFLAG_AVX2) != 1 ||
	    rte_cpu_get_flag_enabled(RTE_CPUFLAG_BMI2) != 1)
		return pipeline_portable;
	if (width >= RTE_VECT_SIMD_512 && rte_cpu_get_flag_enabled(RTE_CPUFLAG_AVX512F) == 1)
		return pipeline_avx512;
	if (width >= RTE_VECT_SIMD_256)
		return pipeline_avx2;
#endif
	return pipeline_portable;
}
