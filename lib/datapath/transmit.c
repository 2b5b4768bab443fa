/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/transmit.h"

static unsigned int
relay(struct worker *worker, unsigned int port)
{
	struct output *output = &worker->outputs[port];
	struct worker *other = worker->datapath->workers[output->worker];

	for (unsigned int i = 0; i < output->count; i++)
		output->frames[i]->port = (uint16_t)port;
	worker->to_wake |= UINT64_C(1) << other->id;
	return rte_ring_sp_enqueue_burst(other->relays[worker->id], (void **)output->frames,
					 output->count, NULL);
}

static unsigned int
send_burst(struct output *output, struct traffic_stats *traffic)
{
	unsigned int sent =
		output->transmit(output->queue, output->frames, (uint16_t)output->count);

	for (unsigned int i = sent; i < output->count; i++)
		output->bytes -= output->frames[i]->pkt_len;
	count_add(&traffic->tx_packets, sent);
	count_add(&traffic->tx_bytes, output->bytes);
	return sent;
}

void
transmit_flush_port(struct worker *worker, unsigned int port)
{
	struct output *output = &worker->outputs[port];
	struct traffic_stats *traffic = &worker->traffic[port];
	unsigned int taken = 0;

	if (is_probed(worker) && output->transmit != NULL && output->worker == worker->id)
		probed_frames(worker, port, true, output->frames, output->count);
	if (output->transmit != NULL)
		taken = output->worker == worker->id ? send_burst(output, traffic)
						     : relay(worker, port);
	if (taken < output->count) {
		enum tx_drop reason = output->transmit != NULL ? TX_DROP_FULL : TX_DROP_PORT_DOWN;

		count_add(&traffic->tx_drops[reason], output->count - taken);
		rte_pktmbuf_free_bulk(output->frames + taken, output->count - taken);
	}
	output->count = 0;
	output->bytes = 0;
	worker->pending &= ~PORT_BIT(port);
}

void
transmit_flush(struct worker *worker)
{
	unsigned int port;

	PORTSET_FOREACH(port, worker->pending)
		transmit_flush_port(worker, port);
}

unsigned int
transmit_relayed(struct worker *worker, struct rte_ring *ring)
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
