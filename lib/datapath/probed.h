/* SPDX-License-Identifier: BSD-3-Clause */

/* A tracer's insides, which probed.c fills on the workers and tracer.c empties. */

#ifndef LIB_DATAPATH_PROBED_H
#define LIB_DATAPATH_PROBED_H

#include "lib/datapath/tracer.h"
#include "lib/datapath/worker.h"

/* A sample takes as many elements of a ring as it needs, and they go in all at once. */
#define PROBE_ELEMENT sizeof(uint64_t)
#define PROBE_RECORD_ELEMENTS (sizeof(struct tracer_record) / PROBE_ELEMENT)

static inline unsigned int
probe_frame_elements(const struct tracer_record *record)
{
	return (record->kept + PROBE_ELEMENT - 1) / PROBE_ELEMENT;
}

struct probe_queue {
	/* The worker's. */
	alignas(RTE_CACHE_LINE_SIZE) struct rte_ring *ring;
	uint64_t lost;

	/* The control core's. */
	alignas(RTE_CACHE_LINE_SIZE) uint64_t lost_told;
	bool has_oldest;
	struct tracer_record oldest; /* its frame is still in the ring */
};

struct tracer {
	_Atomic(struct tracer *) next;
	struct tracer_filter filter;
	unsigned int workers;
	struct probe_queue queues[MAX_WORKERS];
};

#endif
