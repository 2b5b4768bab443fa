/* SPDX-License-Identifier: BSD-3-Clause */

#include <stdlib.h>

#include "lib/datapath/probed.h"

#define RING_ELEMENTS ((1U << 20) / PROBE_ELEMENT)

static void
probe_free(struct tracer *tracer)
{
	for (unsigned int i = 0; i < tracer->workers; i++)
		free(tracer->queues[i].ring);
	free(tracer);
}

/* Not from DPDK's heap, which was sized for the workers. */
static struct tracer *
probe_create(const struct tracer_filter *filter, unsigned int workers)
{
	size_t ring_size = (size_t)rte_ring_get_memsize_elem(PROBE_ELEMENT, RING_ELEMENTS);
	struct tracer *tracer = aligned_alloc(RTE_CACHE_LINE_SIZE, sizeof(*tracer));

	if (tracer == NULL)
		return NULL;
	*tracer = (struct tracer){.filter = *filter, .workers = workers};
	for (unsigned int i = 0; i < workers; i++) {
		struct rte_ring *ring = aligned_alloc(RTE_CACHE_LINE_SIZE, ring_size);

		if (ring == NULL) {
			probe_free(tracer);
			return NULL;
		}
		/* So that no worker takes the page faults. */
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
	*tracer = probe_create(filter, datapath->worker_count);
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
	wait_for_workers(datapath);
	probe_free(tracer);
}

static uint64_t
tell_lost(struct probe_queue *queue, uint64_t total)
{
	uint64_t news = total > queue->lost_told ? total - queue->lost_told : 0;

	queue->lost_told += news;
	return news;
}

bool
tracer_read(struct tracer *tracer, struct tracer_sample *sample, uint64_t *lost)
{
	struct probe_queue *first = NULL;

	*lost = 0;
	for (struct probe_queue *queue = tracer->queues; queue < tracer->queues + tracer->workers;
	     queue++) {
		if (!queue->has_oldest)
			queue->has_oldest = rte_ring_sc_dequeue_bulk_elem(
				queue->ring, &queue->oldest, PROBE_ELEMENT, PROBE_RECORD_ELEMENTS,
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
	rte_ring_sc_dequeue_bulk_elem(first->ring, sample->frame, PROBE_ELEMENT,
				      probe_frame_elements(&sample->record), NULL);
	*lost += tell_lost(first, sample->record.lost);
	return true;
}
