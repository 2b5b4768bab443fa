/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/receive.h"

#include "lib/datapath/general_way/admit.h"
#include "lib/datapath/general_way/classify.h"
#include "lib/datapath/worker/outcome.h"
#include "lib/datapath/worker/transmit.h"

static unsigned int
port_of(const struct view *view, const struct view_link *link, const struct rte_mbuf *mbuf)
{
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	uint16_t vlan = mbuf->data_len >= ETHER_HEADER_LEN + VLAN_TAG_LEN ? ether_vlan(frame) : 0;
	unsigned int port;

	PORTSET_FOREACH(port, vlan != 0 ? link->tagged : 0)
		if (view->policy.ports[port].vlan == vlan)
			return port;
	/* The untagged port takes priority tags, and counts the VLANs that no port has. */
	return link->untagged != PORT_NONE ? link->untagged : NO_PORT;
}

/* Moves the frames with the same mbuf->port as the first to `batch`, and keeps all in order. */
static unsigned int
take_one_port(struct rte_mbuf **frames, unsigned int *count, struct rte_mbuf **batch)
{
	uint16_t port = frames[0]->port;
	unsigned int taken = 0;
	unsigned int left = 0;

	for (unsigned int i = 0; i < *count; i++)
		if (frames[i]->port == port)
			batch[taken++] = frames[i];
		else
			frames[left++] = frames[i];
	*count = left;
	return taken;
}

/* The short way counts in bulk, so a frame whose verdict is traced must take the general way. */
static __rte_cold void
traced_pipeline(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
		unsigned int count)
{
	unsigned int done = 0;

	for (unsigned int i = 0; i < count; i++) {
		if (!trace_wants_verdict(worker, port, frames[i]))
			continue;
		worker->pipeline(worker, port, frames + done, i - done);
		classify_frame(worker, port, frames[i]);
		done = i + 1;
	}
	worker->pipeline(worker, port, frames + done, count - done);
}

static void
process(struct worker *worker, unsigned int port, struct rte_mbuf **frames, unsigned int count)
{
	if (likely(port != NO_PORT && worker->view->policy.ports[port].up)) {
		(is_tracing(worker) ? traced_pipeline : worker->pipeline)(worker, port, frames,
									  count);
		return;
	}
	for (unsigned int i = 0; i < count; i++)
		worker_drop(worker, port, frames[i],
			    port == NO_PORT ? DROP_UNKNOWN_VLAN : DROP_PORT_DOWN);
}

static void
arrive(struct worker *worker, const struct link *link, unsigned int port, struct rte_mbuf **frames,
       unsigned int count)
{
	uint64_t bytes = 0;

	/* Touching every mbuf here also starts the frames on their way into the cache. */
	for (unsigned int i = 0; i < count; i++) {
		bytes += frames[i]->pkt_len;
		rte_prefetch0(rte_pktmbuf_mtod(frames[i], void *));
	}
	count_add(&worker->traffic[port].rx_packets, count);
	count_add(&worker->traffic[port].rx_bytes, bytes);
	if (link->unfinished_checksums && port != NO_PORT)
		for (unsigned int i = 0; i < count; i++)
			finish_checksum(worker, port, frames[i]);
	if (is_tracing(worker))
		trace_frames(worker, port, false, frames, count);
	process(worker, port, frames, count);
}

unsigned int
receive_link(struct worker *worker, const struct input *input)
{
	const struct view_link *link = input->link;
	struct rte_mbuf *frames[BURST];
	struct rte_mbuf *batch[BURST];
	unsigned int count = link->link.receive(input->queue.context, frames, BURST);

	if (count == 0)
		return 0;
	if (link->tagged == 0 && link->untagged != PORT_NONE) {
		arrive(worker, &link->link, link->untagged, frames, count);
		return count;
	}
	for (unsigned int i = 0; i < count; i++)
		frames[i]->port = (uint16_t)port_of(worker->view, link, frames[i]);
	for (unsigned int left = count; left > 0;) {
		unsigned int port = frames[0]->port;

		arrive(worker, &link->link, port, batch, take_one_port(frames, &left, batch));
	}
	return count;
}

unsigned int
receive_handoffs(struct worker *worker, struct rte_ring *ring)
{
	struct rte_mbuf *frames[BURST];
	struct rte_mbuf *batch[BURST];
	unsigned int count = rte_ring_sc_dequeue_burst(ring, (void **)frames, BURST, NULL);

	for (unsigned int i = 0; i < count; i++)
		rte_prefetch0(rte_pktmbuf_mtod(frames[i], void *));
	for (unsigned int left = count; left > 0;) {
		unsigned int port = frames[0]->port;

		process(worker, port, batch, take_one_port(frames, &left, batch));
	}
	return count;
}

unsigned int
receive_to_transmit(struct worker *worker, struct rte_ring *ring)
{
	struct rte_mbuf *frames[BURST];
	unsigned int count = rte_ring_sc_dequeue_burst(ring, (void **)frames, BURST, NULL);

	for (unsigned int i = 0; i < count; i++) {
		if (unlikely(frames[i]->port >= PIGGYBACK_PORTS))
			admit_piggybacked(worker, frames[i]);
		else
			transmit_frame(worker, frames[i]->port, frames[i]);
	}
	return count;
}
