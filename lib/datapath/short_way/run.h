/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The forwarding stage of the short way. It does what forward_admitted() and replicate() would, for
 * a run: consecutive packets of a lane that share a plan with one output. All that depends on the
 * plan is worked out once for the run. Everything here is inlined into pipeline.c, once for each
 * family and direction.
 */

#ifndef LIB_DATAPATH_SHORT_WAY_RUN_H
#define LIB_DATAPATH_SHORT_WAY_RUN_H

#include "lib/datapath/short_way/match.h"
#include "lib/datapath/worker/jitter.h"
#include "lib/datapath/worker/lookup.h"

/*
 * A compile-time constant wherever it is passed, so that each kind gets code without these tests.
 */
struct lane_kind {
	enum ip_family family;
	bool from_host;
};

/* Where a plan sends the packets that come from one port. */
struct lane_exit {
	const struct forward_plan *plan;
	struct framing framing;
	uint32_t longest;
	uint8_t min_ttl;
	uint8_t port;
	bool to_mesh;
	bool jitter;
};

/*
 * What packet_parse() would say of a packet in a lane. IPv6 has a tag only when it is from the
 * mesh.
 */
static __rte_always_inline struct packet
lane_packet(struct lane_kind kind, uint8_t *ip)
{
	return kind.family == IP_V4 ? packet_plain_ipv4(ip)
				    : packet_plain_ipv6(ip, !kind.from_host);
}

/* Returns false if the plan needs the general way. */
static __rte_always_inline bool
lane_exit_find(struct lane_exit *way_out, const struct worker *worker, unsigned int in,
	       const struct forward_plan *plan, struct lane_kind kind)
{
	portset_t ports = forward_ports(plan, in);

	if (!(plan->accept & PORT_BIT(in)) || ports == 0 || (ports & (ports - 1)) != 0)
		return false;
	way_out->plan = plan;
	way_out->port = (uint8_t)__builtin_ctzll(ports);
	way_out->to_mesh = (ports & plan->mesh_out) != 0;
	way_out->jitter = !kind.from_host && (ports & forward_jitter(&worker->view->policy, plan));
	way_out->framing = worker->outputs[way_out->port].framing;
	way_out->min_ttl = kind.from_host ? worker->view->policy.ports[in].min_ttl : 0;
	way_out->longest = RTE_MAX(plan->narrowest, TAG_LEN);
	if (kind.family == IP_V6 && kind.from_host && way_out->to_mesh)
		way_out->longest -= TAG_LEN;
	return true;
}

static __rte_always_inline bool
is_copy(struct worker *worker, const struct lane_item *item, const struct packet *packet,
	bool to_mesh, struct lane_kind kind)
{
	enum dpd_result seen = dpd_check_numbered(
		&worker->dpd, &item->session->flow.whole, item->digest,
		(uint16_t)dpd_number(packet), kind.family == IP_V6, packet_ttl(packet), dpd_match);

	return seen == DPD_COPY || (seen == DPD_BETTER_COPY && !to_mesh);
}

/* Returns by how much the packet has grown, and so by how much earlier it starts. */
static __rte_always_inline int
rewrite_header(uint8_t *ip, uint8_t ttl, struct dpd_flow *flow, bool to_mesh, struct lane_kind kind)
{
	if (kind.family == IP_V4) {
		ipv4_rewrite(ip, ttl,
			     kind.from_host && to_mesh ? htobe16(dpd_next_id(flow))
						       : load16(ip + IPV4_ID));
		return 0;
	}
	if (kind.from_host && to_mesh) {
		ipv6_add_tag(ip, dpd_next_tag(flow));
		ip[IPV6_HOP_LIMIT - TAG_LEN] = ttl;
		return TAG_LEN;
	}
	ip[IPV6_HOP_LIMIT] = ttl;
	if (kind.from_host || to_mesh)
		return 0;
	ipv6_remove_tag(ip, TAG_LEN);
	return -TAG_LEN;
}

/* Returns the length of the frame. */
static __rte_always_inline uint32_t
make_frame(struct rte_mbuf *mbuf, uint8_t *ip, uint32_t len, const struct framing *framing,
	   enum ip_family family)
{
	uint8_t *frame = frame_multicast(framing, family, ip);

	len += framing->len;
	mbuf->data_off = (uint16_t)(frame - (uint8_t *)mbuf->buf_addr);
	mbuf->data_len = (uint16_t)len;
	mbuf->pkt_len = len;
	return len;
}

/*
 * Forwards items until one has another plan or needs the general way, and returns that one.
 * `to_mesh` repeats way_out.to_mesh as a compile-time constant.
 */
static __rte_always_inline const struct lane_item *
forward_run(struct worker *worker, unsigned int in, struct lane_exit way_out, bool to_mesh,
	    const struct lane_item *item, const struct lane_item *end, struct lane_kind kind)
{
	bool jitter = to_mesh && way_out.jitter;
	struct batch *batch =
		jitter ? &worker->jitter[way_out.port].batch : &worker->outputs[way_out.port].batch;
	struct rte_mbuf **next = batch->frames + batch->count;
	struct rte_mbuf *copies[BURST];
	unsigned int copy_count = 0;
	uint8_t mark = worker_mark(worker, kind.family);
	uint32_t bytes = 0;

	for (; item < end; item++) {
		struct session_entry *session = item->session;
		struct packet packet = lane_packet(kind, item->ip);
		uint8_t ttl = RTE_MAX(packet_ttl(&packet), way_out.min_ttl);
		int growth;

		if (unlikely(session_plan(session) != way_out.plan ||
			     !item_is_verified(item, kind.family, mark) || ttl <= 1 ||
			     packet.len > way_out.longest))
			break;
		if (!kind.from_host && is_copy(worker, item, &packet, to_mesh, kind)) {
			count_add(&session->duplicates, 1);
			copies[copy_count++] = item->mbuf;
			continue;
		}
		count_add(&session->packets, 1);
		count_add(&session->bytes, packet.len);
		growth = rewrite_header(packet.ip, ttl - 1, &session->flow, to_mesh, kind);
		bytes += make_frame(item->mbuf, packet.ip - growth, packet.len + growth,
				    &way_out.framing, kind.family);
		*next++ = item->mbuf;
	}
	count_add(&worker->traffic[in].verdicts[VERDICT_FORWARD],
		  (uint64_t)(next - batch->frames) - batch->count);
	batch->count = (uint32_t)(next - batch->frames);
	batch->bytes += bytes;
	if (jitter)
		jitter_added(worker, way_out.port);
	else
		transmit_added(worker, way_out.port);
	if (copy_count > 0) {
		count_add(&worker->traffic[in].verdicts[DROP_DUPLICATE], copy_count);
		rte_pktmbuf_free_bulk(copies, copy_count);
	}
	return item;
}

#endif
