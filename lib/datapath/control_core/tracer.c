/* SPDX-License-Identifier: BSD-3-Clause */

/* The control core's part in a trace or a capture: attaching tracers, and emptying their rings. */

#include "lib/datapath/tracer.h"

#include <stdlib.h>

#include "lib/datapath/control_core/publish.h"
#include "lib/datapath/shared/count.h"
#include "lib/datapath/shared/tracer_rings.h"

#define RING_ELEMENTS ((1U << 20) / TRACER_ELEMENT)

static void
tracer_free(struct tracer *tracer)
{
	for (unsigned int i = 0; i < tracer->workers; i++)
		free(tracer->queues[i].ring);
	free(tracer);
}

/* The rings come from the C heap, since DPDK's was sized for the workers alone. */
static struct tracer *
tracer_create(const struct tracer_filter *filter, unsigned int workers)
{
	size_t ring_size = (size_t)rte_ring_get_memsize_elem(TRACER_ELEMENT, RING_ELEMENTS);
	struct tracer *tracer = aligned_alloc(RTE_CACHE_LINE_SIZE, sizeof(*tracer));

	if (tracer == NULL)
		return NULL;
	*tracer = (struct tracer){.filter = *filter, .workers = workers};
	for (unsigned int i = 0; i < workers; i++) {
		struct rte_ring *ring = aligned_alloc(RTE_CACHE_LINE_SIZE, ring_size);

		if (ring == NULL) {
			tracer_free(tracer);
			return NULL;
		}
		/* Touch the pages now, so that no worker takes the faults. */
		memset(ring, 0, ring_size);
		rte_ring_init(ring, "", RING_ELEMENTS, RING_F_SP_ENQ | RING_F_SC_DEQ);
		tracer->queues[i].ring = ring;
	}
	return tracer;
}

int
tracer_attach(struct tracer **tracer, struct datapath *datapath, const struct tracer_filter *filter)
{
	_Atomic(struct tracer *) *end = &datapath->tracers;
	unsigned int count = 0;

	for (; *end != NULL; end = &(*end)->next)
		count++;
	if (count == MAX_TRACERS)
		return -EBUSY;
	*tracer = tracer_create(filter, datapath->worker_count);
	*end = *tracer;
	return *tracer != NULL ? 0 : -ENOMEM;
}

void
tracer_detach(struct tracer *tracer, struct datapath *datapath)
{
	_Atomic(struct tracer *) *place = &datapath->tracers;

	while (*place != tracer)
		place = &(*place)->next;
	*place = tracer->next;
	publish_wait_for_workers(datapath);
	tracer_free(tracer);
}

static uint64_t
tell_lost(struct tracer_queue *queue, uint64_t total)
{
	uint64_t news = total > queue->lost_told ? total - queue->lost_told : 0;

	queue->lost_told += news;
	return news;
}

bool
tracer_read(struct tracer *tracer, struct tracer_sample *sample, uint64_t *lost)
{
	struct tracer_queue *first = NULL;

	*lost = 0;
	for (struct tracer_queue *queue = tracer->queues; queue < tracer->queues + tracer->workers;
	     queue++) {
		if (!queue->has_oldest)
			queue->has_oldest = rte_ring_sc_dequeue_bulk_elem(
				queue->ring, &queue->oldest, TRACER_ELEMENT, TRACER_RECORD_ELEMENTS,
				NULL);
		if (!queue->has_oldest)
			*lost += tell_lost(queue, count_read(&queue->lost));
		else if (first == NULL || queue->oldest.time_ns < first->oldest.time_ns)
			first = queue;
	}
	if (first == NULL)
		return false;
	first->has_oldest = false;
	sample->record = first->oldest;
	rte_ring_sc_dequeue_bulk_elem(first->ring, sample->frame, TRACER_ELEMENT,
				      tracer_frame_elements(&sample->record), NULL);
	*lost += tell_lost(first, sample->record.lost);
	return true;
}
