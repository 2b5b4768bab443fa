/* SPDX-License-Identifier: BSD-3-Clause */

/* The end of a received frame's way: its verdict is counted, and shown to any tracer. */

#ifndef LIB_DATAPATH_WORKER_OUTCOME_H
#define LIB_DATAPATH_WORKER_OUTCOME_H

#include "lib/datapath/worker/trace.h"

static inline void
worker_count(struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf,
	     enum verdict verdict, portset_t outputs)
{
	if (is_tracing(worker))
		trace_verdict(worker, port, mbuf, verdict, outputs);
	count_add(&worker->traffic[port].verdicts[verdict], 1);
}

static inline void
worker_drop(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf, enum verdict verdict)
{
	worker_count(worker, port, mbuf, verdict, 0);
	rte_pktmbuf_free(mbuf);
}

#endif
