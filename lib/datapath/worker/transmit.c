/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/transmit.h"

#include "lib/datapath/worker/trace.h"

/* For a port whose transmit queue another worker owns. */
static unsigned int
pass_to_owner(struct worker *worker, unsigned int port, struct batch *batch)
{
	struct worker *other = worker->datapath->workers[worker->outputs[port].worker];

	for (unsigned int i = 0; i < batch->count; i++)
		batch->frames[i]->port = (uint16_t)port;
	worker->to_wake |= UINT64_C(1) << other->id;
	return rte_ring_sp_enqueue_burst(other->to_transmit[worker->id], (void **)batch->frames,
					 batch->count, NULL);
}

static unsigned int
send_on_link(struct worker *worker, unsigned int port, struct batch *batch)
{
	const struct output *output = &worker->outputs[port];
	unsigned int sent;

	if (is_tracing(worker))
		trace_frames(worker, port, true, batch->frames, batch->count);
	sent = output->transmit(output->queue, batch->frames, (uint16_t)batch->count);
	for (unsigned int i = sent; i < batch->count; i++)
		batch->bytes -= batch->frames[i]->pkt_len;
	count_add(&worker->traffic[port].tx_packets, sent);
	count_add(&worker->traffic[port].tx_bytes, batch->bytes);
	return sent;
}

/* Empties a batch, and drops its frames from `taken` on. */
static void
drop_rest(struct worker *worker, unsigned int port, struct batch *batch, unsigned int taken,
	  enum tx_drop reason)
{
	if (taken < batch->count) {
		count_add(&worker->traffic[port].tx_drops[reason], batch->count - taken);
		rte_pktmbuf_free_bulk(batch->frames + taken, batch->count - taken);
	}
	batch->count = 0;
	batch->bytes = 0;
}

void
transmit_discard(struct worker *worker, unsigned int port, struct batch *batch)
{
	drop_rest(worker, port, batch, 0, TX_DROP_PORT_DOWN);
}

void
transmit_batch(struct worker *worker, unsigned int port, struct batch *batch)
{
	const struct output *output = &worker->outputs[port];
	unsigned int taken;

	if (output->transmit == NULL) {
		transmit_discard(worker, port, batch);
		return;
	}
	taken = output->worker == worker->id ? send_on_link(worker, port, batch)
					     : pass_to_owner(worker, port, batch);
	drop_rest(worker, port, batch, taken, TX_DROP_FULL);
}

void
transmit_flush_port(struct worker *worker, unsigned int port)
{
	transmit_batch(worker, port, &worker->outputs[port].batch);
	worker->pending &= ~PORT_BIT(port);
}

void
transmit_flush(struct worker *worker)
{
	unsigned int port;

	PORTSET_FOREACH(port, worker->pending)
		transmit_flush_port(worker, port);
}
