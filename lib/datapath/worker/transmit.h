/* SPDX-License-Identifier: BSD-3-Clause */

/* Frames gather by port and leave in bursts. What a link does not take at once is dropped. */

#ifndef LIB_DATAPATH_WORKER_TRANSMIT_H
#define LIB_DATAPATH_WORKER_TRANSMIT_H

#include "lib/datapath/worker/worker.h"

/* Sends a batch at once, which leaves it empty. */
void transmit_batch(struct worker *worker, unsigned int port, struct batch *batch);
/* Drops a batch for a port that has gone, and counts the frames. */
void transmit_discard(struct worker *worker, unsigned int port, struct batch *batch);
void transmit_flush_port(struct worker *worker, unsigned int port);
void transmit_flush(struct worker *worker);

static inline void
batch_add(struct batch *batch, struct rte_mbuf *mbuf)
{
	batch->frames[batch->count++] = mbuf;
	batch->bytes += mbuf->pkt_len;
}

/* Call it after adding frames to an output's batch directly: it sends the batch if that is full. */
static inline void
transmit_added(struct worker *worker, unsigned int port)
{
	uint32_t count = worker->outputs[port].batch.count;

	if (count >= BURST)
		transmit_flush_port(worker, port);
	else if (count > 0)
		worker->pending |= PORT_BIT(port);
}

static inline void
transmit_frame(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf)
{
	batch_add(&worker->outputs[port].batch, mbuf);
	transmit_added(worker, port);
}

/* Writes the Ethernet header before a multicast packet, and returns the start of the frame. */
static inline uint8_t *
frame_multicast(const struct framing *framing, enum ip_family family, uint8_t *ip)
{
	uint64_t group = le32toh(load32(ip + (family == IP_V4 ? IPV4_DST : IPV6_DST + 12)));
	uint64_t mac =
		family == IP_V4 ? (group & 0xffff7f00) << 16 | 0x5e0001 : group << 16 | 0x3333;

	/* ip_group_mac() in one store, whose last two bytes the source then overwrites. */
	store64(ip - framing->len, htole64(mac));
	return framing_write(framing, family, ip);
}

#endif
