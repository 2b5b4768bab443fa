/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Neighbours on a radio hear a packet at the same instant, and would collide if they relayed it at
 * once. So it waits in a queue of its port. The first frame into an empty queue draws the wait, and
 * those that join leave with it, in order (RFC 5148, 5.3). Other traffic passes the queue by.
 */

#ifndef LIB_DATAPATH_WORKER_JITTER_H
#define LIB_DATAPATH_WORKER_JITTER_H

#include "lib/datapath/worker/transmit.h"

/* Call it after adding frames to the queue's batch directly: it starts or ends the wait. */
void jitter_added(struct worker *worker, unsigned int port);
void jitter_frame(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf);

/* Sends what waits on a port, if anything does. */
void jitter_end(struct worker *worker, unsigned int port);
void jitter_send_due(struct worker *worker);
/* The time from jitter_send_due() until it has work again, or UINT64_MAX. */
uint64_t jitter_time_left_us(const struct worker *worker);

#endif
