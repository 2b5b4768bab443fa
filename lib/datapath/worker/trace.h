/* SPDX-License-Identifier: BSD-3-Clause */

/* A worker's part in a trace or a capture: it copies what it sees to the attached tracers. */

#ifndef LIB_DATAPATH_WORKER_TRACE_H
#define LIB_DATAPATH_WORKER_TRACE_H

#include "lib/datapath/worker/worker.h"

/* Whether any tracer is attached. The rest is called only then, and so is off the fast path. */
static inline bool
is_tracing(const struct worker *worker)
{
	return atomic_load_explicit(&worker->datapath->tracers, memory_order_relaxed) != NULL;
}

/* Frames as they come from a link, or with `sent` as they are offered to one. */
__rte_cold void trace_frames(const struct worker *worker, unsigned int port, bool sent,
			     struct rte_mbuf *const *frames, unsigned int count);

/* Whether a tracer wants to know what becomes of a received frame, and then the answer. */
__rte_cold bool trace_wants_verdict(const struct worker *worker, unsigned int port,
				    const struct rte_mbuf *mbuf);
__rte_cold void trace_verdict(const struct worker *worker, unsigned int port,
			      const struct rte_mbuf *mbuf, enum verdict verdict, portset_t outputs);

#endif
