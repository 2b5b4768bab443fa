/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/trace.h"

#include <time.h>

#include <rte_cycles.h>

#include "lib/datapath/shared/tracer_rings.h"

static struct tracer_record
describe(unsigned int port, const struct rte_mbuf *mbuf)
{
	struct tracer_record record = {.len = mbuf->pkt_len, .port = (uint8_t)port};
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	unsigned int at;
	uint16_t type;

	if (mbuf->data_len < ETHER_HEADER_LEN + VLAN_TAG_LEN)
		return record;
	at = ether_header_len(frame);
	type = get_be16(frame + at - 2);
	if (type == ETHER_TYPE_IPV4 && mbuf->data_len >= at + IPV4_HEADER_LEN) {
		record.key = session_key_from_wire(IP_V4, frame + at + IPV4_SRC);
		record.ttl = frame[at + IPV4_TTL];
	} else if (type == ETHER_TYPE_IPV6 && mbuf->data_len >= at + IPV6_HEADER_LEN) {
		record.key = session_key_from_wire(IP_V6, frame + at + IPV6_SRC);
		record.ttl = frame[at + IPV6_HOP_LIMIT];
	} else {
		return record;
	}
	record.ip_at = (uint8_t)at;
	return record;
}

static bool
is_control(const struct tracer_record *record, const struct rte_mbuf *mbuf)
{
	unsigned int at = record->ip_at;
	struct packet packet;

	return at != 0 && packet_parse(&packet, rte_pktmbuf_mtod_offset(mbuf, uint8_t *, at),
				       mbuf->data_len - at, mbuf->pkt_len - at) == VERDICT_CONTROL;
}

static bool
lets_through(const struct ip_prefix *prefix, const struct tracer_record *record,
	     const struct ip_addr *addr)
{
	return prefix == NULL || (record->ip_at != 0 && ip_prefix_contains(prefix, addr));
}

/* Whether a tracer wants this frame. `judged` is true with a verdict, and false at a link. */
static bool
selects(const struct tracer_filter *filter, bool judged, const struct tracer_record *record,
	const struct rte_mbuf *mbuf)
{
	if (judged != (filter->kind == TRACER_VERDICTS))
		return false;
	if (filter->ports != 0 &&
	    (record->port == NO_PORT || !(filter->ports & PORT_BIT(record->port))))
		return false;
	return lets_through(filter->sources, record, &record->key.source) &&
	       lets_through(filter->groups, record, &record->key.group) &&
	       (filter->kind != TRACER_CONTROL || is_control(record, mbuf));
}

static void
enqueue(struct tracer_queue *queue, struct tracer_record record, const struct rte_mbuf *mbuf)
{
	unsigned int elements = TRACER_RECORD_ELEMENTS + tracer_frame_elements(&record);
	struct tracer_sample sample;
	struct timespec now;
	const void *frame;

	if (rte_ring_free_count(queue->ring) < elements) {
		count_add(&queue->lost, 1);
		return;
	}
	clock_gettime(CLOCK_REALTIME, &now);
	record.time_ns = (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
	record.lost = queue->lost;
	sample.record = record;
	frame = rte_pktmbuf_read(mbuf, 0, record.kept, sample.frame);
	if (frame != sample.frame)
		memcpy(sample.frame, frame, record.kept);
	rte_ring_sp_enqueue_bulk_elem(queue->ring, &sample, TRACER_ELEMENT, elements, NULL);
}

static void
offer(const struct worker *worker, bool judged, struct tracer_record record,
      const struct rte_mbuf *mbuf)
{
	for (struct tracer *tracer = worker->datapath->tracers; tracer != NULL;
	     tracer = tracer->next) {
		record.kept = (uint16_t)RTE_MIN(record.len, (uint32_t)tracer->filter.snaplen);
		if (selects(&tracer->filter, judged, &record, mbuf))
			enqueue(&tracer->queues[worker->id], record, mbuf);
	}
}

void
trace_frames(const struct worker *worker, unsigned int port, bool sent,
	     struct rte_mbuf *const *frames, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		struct tracer_record record = describe(port, frames[i]);

		record.sent = sent;
		offer(worker, false, record, frames[i]);
	}
}

void
trace_verdict(const struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf,
	      enum verdict verdict, portset_t outputs)
{
	struct tracer_record record = describe(port, mbuf);

	record.verdict = (uint8_t)verdict;
	record.outputs = outputs;
	/* Show the TTL as it arrived; forwarding has already lowered it. */
	record.ttl += verdict == VERDICT_FORWARD;
	offer(worker, true, record, mbuf);
}

bool
trace_wants_verdict(const struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf)
{
	struct tracer_record record = describe(port, mbuf);

	for (struct tracer *tracer = worker->datapath->tracers; tracer != NULL;
	     tracer = tracer->next)
		if (selects(&tracer->filter, true, &record, mbuf))
			return true;
	return false;
}
