/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/short_way/pipeline.h"

#include "lib/datapath/general_way/admit.h"
#include "lib/datapath/general_way/classify.h"
#include "lib/datapath/short_way/run.h"

/* This file is compiled once for each vector width, under another name. */
#ifndef PIPELINE
#define PIPELINE pipeline_portable
#endif

/*
 * Copies of what the first stage reads for every packet. In a local struct they stay in registers,
 * since the compiler knows that no store to a packet can change them.
 */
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
	item->hash = hash;
	rte_prefetch0(hints_bucket(&sorter->hints, hash));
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
		    join_lane(&sorter, ipv4, mbuf, ip, (struct lane_kind){IP_V4, from_host}))
			ipv4++;
		else if (type == htobe16(ETHER_TYPE_IPV6) &&
			 join_lane(&sorter, ipv6, mbuf, ip, (struct lane_kind){IP_V6, from_host}))
			ipv6++;
		else
			break;
	}
	lanes[IP_V4].count = (unsigned int)(ipv4 - lanes[IP_V4].items);
	lanes[IP_V6].count = (unsigned int)(ipv6 - lanes[IP_V6].items);
	return (unsigned int)(frame - frames);
}

static __rte_always_inline void
guess_sessions(struct hints hints, struct lane *lane)
{
	const struct lane_item *end = lane->items + lane->count;
	struct session_entry *guess = hints.sessions;
	uint64_t hash = 0;

	for (struct lane_item *item = lane->items; item < end; item++) {
		/* A session's packets often come in trains. */
		if (item->hash != hash) {
			hash = item->hash;
			guess = hints_guess(&hints, hash, hint_match);
			rte_prefetch0(guess);
		}
		item->session = guess;
	}
}

/*
 * Forwards the lane's items. Those whose guess was wrong stay in the lane to be looked up; once
 * `looked_up`, any that do not suit the short way take the general way.
 */
static __rte_always_inline void
forward_lane(struct worker *worker, unsigned int port, struct lane *lane, bool looked_up,
	     struct lane_kind kind)
{
	const struct lane_item *end = lane->items + lane->count;

	lane->count = 0;
	for (const struct lane_item *item = lane->items, *left; item < end; item = left) {
		const struct forward_plan *plan = session_plan(item->session);
		bool verified = plan != NULL && item_is_verified(item, kind.family,
								 worker_mark(worker, kind.family));
		struct lane_exit way_out;

		left = item;
		if (verified && lane_exit_find(&way_out, worker, port, plan, kind))
			left = way_out.to_mesh
				       ? forward_run(worker, port, way_out, true, item, end, kind)
				       : forward_run(worker, port, way_out, false, item, end, kind);
		if (left != item)
			continue;
		if (verified || looked_up)
			admit_packet(worker, port, item, lane_packet(kind, item->ip));
		else
			lane->items[lane->count++] = *item;
		left++;
	}
}

static __rte_always_inline void
empty_lane(struct worker *worker, unsigned int port, struct lane *lane, struct lane_kind kind)
{
	guess_sessions(worker->hints, lane);
	for (bool looked_up = false; lane->count > 0; looked_up = true) {
		if (looked_up)
			lookup_lane(worker, port, lane, kind.family);
		forward_lane(worker, port, lane, looked_up, kind);
	}
}

static __rte_always_inline void
run_stages(struct worker *worker, unsigned int port, bool from_host, struct rte_mbuf **frames,
	   unsigned int count)
{
	struct lane lanes[IP_FAMILIES];

	/*
	 * The lanes are emptied before a frame that is not plain, so each session stays in order.
	 */
	for (unsigned int at = 0; at < count;) {
		at += sort_frames(worker, port, from_host, frames + at, count - at, lanes);
		empty_lane(worker, port, &lanes[IP_V4], (struct lane_kind){IP_V4, from_host});
		empty_lane(worker, port, &lanes[IP_V6], (struct lane_kind){IP_V6, from_host});
		if (at < count)
			classify_frame(worker, port, frames[at++]);
	}
}

void __attribute__((flatten))
PIPELINE(struct worker *worker, unsigned int port, struct rte_mbuf **frames, unsigned int count)
{
	if (worker->view->policy.ports[port].role == PORT_HOST)
		run_stages(worker, port, true, frames, count);
	else
		run_stages(worker, port, false, frames, count);
}
