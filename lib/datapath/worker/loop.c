/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/loop.h"

#include <poll.h>

#include <rte_cycles.h>
#include <rte_rcu_qsbr.h>

#include "lib/datapath/general_way/first_packets.h"
#include "lib/datapath/worker/jitter.h"
#include "lib/datapath/worker/link_queues.h"
#include "lib/datapath/worker/receive.h"

/*
 * The longest spin before a sleep. The spin grows only while packets come about this close
 * together, so light traffic costs none.
 */
#define LONGEST_SPIN_US 64
/* A link with no descriptor cannot wake a worker, which then polls it between naps that double. */
#define SHORTEST_NAP_US 16
#define LONGEST_NAP_US 1000

struct idling {
	uint64_t since_us;
	uint64_t spin_us;
	uint64_t nap_us;
};

static void
read_clock(struct worker *worker, double us_per_cycle)
{
	worker->now_us =
		(uint64_t)(int64_t)((double)(int64_t)rte_get_timer_cycles() * us_per_cycle);
	dpd_set_time(&worker->dpd, worker->now_us);
}

static void
wake_others(struct worker *worker)
{
	unsigned int other;

	PORTSET_FOREACH(other, worker->to_wake)
		doorbell_ring(&worker->datapath->workers[other]->bell);
	worker->to_wake = 0;
	if (worker->upcalled)
		doorbell_ring(&worker->datapath->bell);
	worker->upcalled = false;
}

/* One turn of the loop. Returns false if there was nothing to do. */
static bool
work(struct worker *worker)
{
	unsigned int done = link_queues_update(worker);

	/* Rings come before links, so that control packets get the room in a transmit queue. */
	for (unsigned int i = 0; i < worker->datapath->worker_count; i++) {
		done += receive_to_transmit(worker, worker->to_transmit[i]);
		if (i != worker->id)
			done += receive_handoffs(worker, worker->handoffs[i]);
	}
	for (unsigned int i = 0; i < worker->input_count; i++)
		done += receive_link(worker, &worker->inputs[i]);
	if (worker->held.count > 0 && worker->now_us >= worker->tend_at_us) {
		worker->tend_at_us = worker->now_us + FIRST_PACKETS_TICK_US;
		first_packets_tend(worker);
	}
	transmit_flush(worker);
	if (worker->jittering != 0)
		jitter_send_due(worker);
	wake_others(worker);
	count_set(&worker->events[EVENT_EARLY_EVICTION], worker->dpd.early_evictions);
	return done > 0;
}

static bool
is_stopping(const struct worker *worker)
{
	/* Pairs with the store in datapath_stop(), which follows the last datapath_send(). */
	return atomic_load_explicit(&worker->datapath->stopping, memory_order_acquire);
}

/* Whether there is work of the kind that rings the doorbell: the last look before a sleep. */
static bool
is_called(struct worker *worker)
{
	for (unsigned int i = 0; i < worker->datapath->worker_count; i++)
		if (!rte_ring_empty(worker->to_transmit[i]) ||
		    (i != worker->id && !rte_ring_empty(worker->handoffs[i])))
			return true;
	return link_queues_update(worker) || is_stopping(worker);
}

static bool
can_wake(const struct input *input)
{
	return input->queue.wake_fd >= 0 && !input->failing;
}

static void
sleep_offline(struct worker *worker, uint64_t nap_us)
{
	struct pollfd fds[MAX_PORTS + 1];
	unsigned int count = worker->input_count;
	uint64_t limit_us = jitter_time_left_us(worker);
	struct timespec limit;

	if (worker->held.count > 0)
		limit_us = RTE_MIN(limit_us, (uint64_t)FIRST_PACKETS_TICK_US);
	for (unsigned int i = 0; i < count; i++) {
		const struct input *input = &worker->inputs[i];

		fds[i] = (struct pollfd){can_wake(input) ? input->queue.wake_fd : -1, POLLIN, 0};
		if (!can_wake(input))
			limit_us = RTE_MIN(limit_us, nap_us);
	}
	fds[count] = (struct pollfd){worker->bell.fd, POLLIN, 0};
	limit = (struct timespec){(time_t)(limit_us / US_PER_S),
				  (long)(limit_us % US_PER_S) * 1000};

	count_add(&worker->events[EVENT_SLEEP], 1);
	rte_rcu_qsbr_thread_offline(worker->datapath->qsbr, worker->id);
	ppoll(fds, count + 1, limit_us != UINT64_MAX ? &limit : NULL, NULL);
	rte_rcu_qsbr_thread_online(worker->datapath->qsbr, worker->id);

	for (unsigned int i = 0; i < count; i++)
		worker->inputs[i].failing = (fds[i].revents & (POLLERR | POLLHUP | POLLNVAL)) != 0;
	if (fds[count].revents != 0)
		doorbell_silence(&worker->bell);
}

static void
rest(struct worker *worker, struct idling *idling)
{
	if (worker->now_us - idling->since_us < idling->spin_us) {
		rte_pause();
		return;
	}
	doorbell_arm(&worker->bell);
	if (!is_called(worker))
		sleep_offline(worker, idling->nap_us);
	doorbell_disarm(&worker->bell);
	idling->nap_us = RTE_MIN(idling->nap_us * 2, (uint64_t)LONGEST_NAP_US);
}

/* Work has come after a pause: spin longer next time if that would have saved the sleep. */
static void
adapt_spin(struct idling *idling, uint64_t now_us)
{
	uint64_t gap = now_us - idling->since_us;

	if (gap > 2 * (uint64_t)LONGEST_SPIN_US)
		idling->spin_us /= 4;
	else if (gap >= idling->spin_us)
		idling->spin_us = RTE_MIN(idling->spin_us * 2 + 1, (uint64_t)LONGEST_SPIN_US);
}

/* The control core may have said goodbye to its neighbours just before it stopped us. */
static void
send_last_frames(struct worker *worker)
{
	link_queues_update(worker);
	while (receive_to_transmit(worker, worker->to_transmit[worker->id]) > 0)
		transmit_flush(worker);
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		jitter_end(worker, port);
}

int
worker_main(void *argument)
{
	struct worker *worker = argument;
	struct rte_rcu_qsbr *qsbr = worker->datapath->qsbr;
	double us_per_cycle = 1e6 / (double)rte_get_timer_hz();
	struct idling idling = {.nap_us = SHORTEST_NAP_US};
	bool idle = false;

	rte_rcu_qsbr_thread_online(qsbr, worker->id);
	while (!is_stopping(worker)) {
		read_clock(worker, us_per_cycle);
		if (work(worker)) {
			if (idle)
				adapt_spin(&idling, worker->now_us);
			idle = false;
		} else if (!idle) {
			idle = true;
			idling.since_us = worker->now_us;
			idling.nap_us = SHORTEST_NAP_US;
		} else {
			rest(worker, &idling);
		}
		rte_rcu_qsbr_quiescent(qsbr, worker->id);
	}
	send_last_frames(worker);
	rte_rcu_qsbr_thread_offline(qsbr, worker->id);
	return 0;
}
