/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/link_queues.h"

#include "lib/datapath/worker/jitter.h"

/* This worker's queue on a link, or `queues` or more if it has none. See view_queue_worker(). */
static unsigned int
own_queue(const struct worker *worker, unsigned int link, unsigned int queues)
{
	unsigned int workers = worker->datapath->worker_count;

	return (worker->id + workers - view_queue_worker(link, 0, queues, workers)) % workers;
}

static void
adopt_inputs(struct worker *worker, const struct view *view)
{
	worker->input_count = 0;
	for (unsigned int i = 0; i < view->link_count; i++) {
		const struct link *link = &view->links[i].link;
		unsigned int queue = own_queue(worker, i, link->rx_queues);

		if (link->receive != NULL && queue < link->rx_queues)
			worker->inputs[worker->input_count++] = (struct input){
				.link = &view->links[i],
				.queue = link->queues[queue],
			};
	}
}

static struct output
output_of(const struct worker *worker, const struct view *view, unsigned int number)
{
	const struct forward_port *port = &view->policy.ports[number];
	const struct link *link = port->up ? &view->links[port->link].link : NULL;
	struct output output = {.framing = view->framing[number]};
	unsigned int workers = worker->datapath->worker_count;
	unsigned int queue;

	if (link == NULL || link->receive == NULL || link->tx_queues == 0)
		return output;
	queue = own_queue(worker, port->link, link->tx_queues) % link->tx_queues;
	output.worker = (uint8_t)view_queue_worker(port->link, queue, link->tx_queues, workers);
	output.transmit = link->transmit;
	output.queue = link->queues[queue].context;
	return output;
}

/*
 * Sends what waits in the port's jitter queue, so that no packet overtakes it if the new view turns
 * the jitter off. Those frames are dropped instead if the port's number now means another link or
 * VLAN.
 */
static void
adopt_output(struct worker *worker, const struct view *view, unsigned int port)
{
	struct output *output = &worker->outputs[port];
	struct output next = output_of(worker, view, port);

	if (next.queue != output->queue ||
	    memcmp(&next.framing, &output->framing, sizeof(next.framing)) != 0)
		transmit_discard(worker, port, &worker->jitter[port].batch);
	*output = next;
	jitter_end(worker, port);
}

bool
link_queues_update(struct worker *worker)
{
	/* Pairs with the release in datapath_configure(). */
	const struct view *view =
		atomic_load_explicit(&worker->datapath->view, memory_order_acquire);

	if (likely(view->generation == worker->generation))
		return false;
	worker->view = view;
	worker->generation = view->generation;
	worker->pool = view->pools[worker->id];
	adopt_inputs(worker, view);
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		adopt_output(worker, view, port);
	return true;
}
