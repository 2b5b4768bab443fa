/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A link is what frames come from and go to: a DPDK device, a Linux interface or a tap. The
 * workers know it only as queues with the burst calls of ethdev.
 */

#ifndef LIB_DATAPATH_LINK_H
#define LIB_DATAPATH_LINK_H

#include <stdbool.h>
#include <stdint.h>

#define LINK_MAX_QUEUES 64
/* The mbufs that a link is expected to keep for each worker, in its receive and transmit queues. */
#define LINK_QUEUE_BUFFERS 2048

struct rte_mbuf;

/*
 * Neither call may block. One worker at a time uses each direction of a queue.
 *
 * Received frames are whole, in one segment or a chain of full ones, with any 802.1Q tag in the
 * frame and at least 16 bytes of headroom.
 * Transmit takes chains whose segments are shared by reference, never writes to them, and owns
 * as many frames as it returns; the caller frees and counts the rest.
 */
typedef uint16_t link_burst_fn(void *queue, struct rte_mbuf **frames, uint16_t count);

struct link_queue {
	void *context;
	/* Readable while frames wait, so that an idle worker can sleep; -1 if it must poll. */
	int wake_fd;
};

struct link {
	link_burst_fn *receive; /* NULL while the link is absent or stopped */
	link_burst_fn *transmit;
	/*
	 * At most one queue each way for each worker. Workers that have none go through one that
	 * has.
	 */
	uint16_t rx_queues;
	uint16_t tx_queues;
	/* Transmit takes chained mbufs; otherwise the workers copy into one. */
	bool multi_segment;
	/* Frames may come from a local sender that left its transport checksum to an offload. */
	bool unfinished_checksums;
	struct link_queue queues[LINK_MAX_QUEUES];
};

#endif
