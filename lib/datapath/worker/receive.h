/* SPDX-License-Identifier: BSD-3-Clause */

/* Takes bursts from links and rings, and feeds the short way with one port's frames at a time. */

#ifndef LIB_DATAPATH_WORKER_RECEIVE_H
#define LIB_DATAPATH_WORKER_RECEIVE_H

#include "lib/datapath/worker/worker.h"

/* Each takes one burst, and returns how many frames that was. */
unsigned int receive_link(struct worker *worker, const struct input *input);
/* From one of worker->handoffs. */
unsigned int receive_handoffs(struct worker *worker, struct rte_ring *ring);
/*
 * From one of worker->to_transmit. The control core's ring also has the packets that Join Queries
 * brought, which are taken in as data.
 */
unsigned int receive_to_transmit(struct worker *worker, struct rte_ring *ring);

#endif
