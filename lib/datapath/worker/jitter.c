/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/jitter.h"

#include <rte_random.h>

static_assert(JITTER_QUEUE_LEN <= BURST, "a burst must fit behind what waits");

void
jitter_added(struct worker *worker, unsigned int port)
{
	struct jitter_queue *queue = &worker->jitter[port];

	if (queue->batch.count >= JITTER_QUEUE_LEN) {
		count_add(&worker->events[EVENT_JITTER_FULL], 1);
		jitter_end(worker, port);
	} else if (queue->batch.count > 0 && !(worker->jittering & PORT_BIT(port))) {
		queue->due_us =
			worker->now_us + rte_rand_max(worker->view->policy.data_jitter_us + 1);
		worker->jittering |= PORT_BIT(port);
	}
}

void
jitter_frame(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf)
{
	batch_add(&worker->jitter[port].batch, mbuf);
	jitter_added(worker, port);
}

void
jitter_end(struct worker *worker, unsigned int port)
{
	if (worker->jitter[port].batch.count > 0)
		transmit_batch(worker, port, &worker->jitter[port].batch);
	worker->jittering &= ~PORT_BIT(port);
}

void
jitter_send_due(struct worker *worker)
{
	unsigned int port;

	PORTSET_FOREACH(port, worker->jittering)
		if (worker->jitter[port].due_us <= worker->now_us)
			jitter_end(worker, port);
}

uint64_t
jitter_time_left_us(const struct worker *worker)
{
	uint64_t left_us = UINT64_MAX;
	unsigned int port;

	PORTSET_FOREACH(port, worker->jittering)
		left_us = RTE_MIN(left_us, worker->jitter[port].due_us - worker->now_us);
	return left_us;
}
