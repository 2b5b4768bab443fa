/* SPDX-License-Identifier: BSD-3-Clause */

/* The rings of a tracer, which worker/trace.c fills and control_core/tracer.c empties. */

#ifndef LIB_DATAPATH_SHARED_TRACER_RINGS_H
#define LIB_DATAPATH_SHARED_TRACER_RINGS_H

#include <rte_ring.h>

#include "lib/datapath/shared/state.h"
#include "lib/datapath/tracer.h"

/* A sample takes as many elements of a ring as it needs, all enqueued in one call. */
#define TRACER_ELEMENT sizeof(uint64_t)
#define TRACER_RECORD_ELEMENTS (sizeof(struct tracer_record) / TRACER_ELEMENT)

static inline unsigned int
tracer_frame_elements(const struct tracer_record *record)
{
	return (record->kept + TRACER_ELEMENT - 1) / TRACER_ELEMENT;
}

struct tracer_queue {
	/* The worker writes these. */
	alignas(RTE_CACHE_LINE_SIZE) struct rte_ring *ring;
	uint64_t lost;

	/* The control core's own. */
	alignas(RTE_CACHE_LINE_SIZE) uint64_t lost_told;
	bool has_oldest;
	struct tracer_record oldest; /* its frame is still in the ring */
};

struct tracer {
	_Atomic(struct tracer *) next;
	struct tracer_filter filter;
	unsigned int workers;
	struct tracer_queue queues[MAX_WORKERS];
};

#endif
