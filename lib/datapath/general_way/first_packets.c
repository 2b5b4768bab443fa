/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/first_packets.h"

#include "lib/datapath/worker/outcome.h"
#include "lib/datapath/worker/upcall.h"
#include "lib/forward/piggyback.h"

/* The longest that a packet waits for a rule, and for a mesh that is still forming. */
#define RULE_PATIENCE_US 2000000
#define MESH_PATIENCE_US 12000000
#define ASK_INTERVAL_US 250000
#define ASK_WITHOUT_ROOM_MS 100

/*
 * Once its hold has ended, a queue sends one packet in each interval, and one extra for so many
 * arrivals. Each arrival sends one too, so the queue drains.
 */
#define RELEASE_INTERVAL_US 500
#define RELEASE_ARRIVALS 8
/* After a pause, a worker releases at most this much time's worth of packets at once. */
#define RELEASE_CATCH_UP_US 4000
/*
 * The smallest budget of packets that one tick may release, for all sessions together. With many
 * queues the budget grows, so that each is visited within TICKS_A_ROUND ticks.
 */
#define RELEASES_A_TICK 32U
#define TICKS_A_ROUND 16

/*
 * Ends the wait of a queue's oldest packet, under the session and plan of `job`. Returns NULL if
 * that was the last.
 */
static struct held_queue *
release(struct worker *worker, struct held_queue *queue, struct job job)
{
	unsigned int port = queue->port;
	bool offered = queue->offered;
	enum verdict verdict;
	struct held_packet held;
	bool more;

	queue->offered = false;
	more = held_pop(&worker->held, queue, &held);
	job.mbuf = held.mbuf;
	job.packet = held.packet;
	verdict = job_judge(worker, port, &job);
	if (verdict == VERDICT_FORWARD && offered && job.plan->rule.piggybacked)
		job_forward_to_hosts(worker, port, job, VERDICT_FORWARD);
	else if (verdict == VERDICT_FORWARD)
		job_forward(worker, port, &job);
	else
		job_refuse(worker, port, &job,
			   verdict_must_wait(verdict) ? DROP_HOLD_EXPIRED : verdict);
	return more ? queue : NULL;
}

static void
ask_for_rule(struct worker *worker, struct held_queue *queue)
{
	if (worker->now_us >= queue->ask_at_us &&
	    upcall_notice(worker, queue->port, &queue->key, VERDICT_NEEDS_RULE))
		queue->ask_at_us = worker->now_us + ASK_INTERVAL_US;
}

/* Asks for a rule with a copy of the packet, for the Join Query to carry. */
static bool
offer(struct worker *worker, struct held_queue *queue, const struct job *job)
{
	if (!piggyback_suits(&worker->view->policy, queue->port, &job->packet) ||
	    !upcall_first_packet(worker, queue->port, job->mbuf, &job->packet))
		return false;
	queue->offered = true;
	queue->ask_at_us = worker->now_us + ASK_INTERVAL_US;
	return true;
}

/* Asks for a rule even though the hold is full, so that the session's later packets get through. */
static void
ask_without_room(struct worker *worker, unsigned int port, const struct session_key *key,
		 uint64_t hash)
{
	uint32_t *asked = &worker->asked_ms[hash % ASK_SLOTS];
	uint32_t now_ms = (uint32_t)(worker->now_us / 1000);

	if (now_ms - *asked >= ASK_WITHOUT_ROOM_MS &&
	    rte_ring_count(worker->upcalls[UPCALL_NOTICE]) < NOTICE_RING_SIZE / 2 &&
	    upcall_notice(worker, port, key, VERDICT_NEEDS_RULE))
		*asked = now_ms;
}

static void
keep(struct worker *worker, unsigned int port, const struct job *job, struct held_queue *queue,
     enum verdict verdict)
{
	struct session_key key = packet_key(&job->packet);
	uint64_t hash = packet_session_hash(&worker->dpd.seed, &job->packet);
	struct held_packet held = {
		.mbuf = job->mbuf, .packet = job->packet, .since_us = worker->now_us};

	if (!held_has_room(&worker->held, queue)) {
		if (queue == NULL && verdict == VERDICT_NEEDS_RULE)
			ask_without_room(worker, port, &key, hash);
		worker_drop(worker, port, job->mbuf, DROP_HOLD_FULL);
		return;
	}
	if (queue == NULL) {
		queue = held_open(&worker->held, &key, hash, port);
		if (verdict == VERDICT_NEEDS_RULE && !offer(worker, queue, job))
			ask_for_rule(worker, queue);
	}
	if (is_tracing(worker))
		trace_verdict(worker, port, job->mbuf, VERDICT_HOLD, 0);
	held_push(&worker->held, queue, &held);
	count_add(&worker->events[EVENT_HELD], 1);
	if (job->plan != NULL)
		session_set_mark(job->session, 0);
}

void
first_packets_admit(struct worker *worker, unsigned int port, const struct job *job,
		    enum verdict verdict)
{
	struct session_key key = packet_key(&job->packet);
	uint64_t hash = packet_session_hash(&worker->dpd.seed, &job->packet);
	struct held_queue *queue = held_find(&worker->held, &key, hash, port);

	if (verdict == VERDICT_FORWARD && queue != NULL) {
		queue = release(worker, queue, *job);
		if (queue != NULL && ++queue->arrivals % RELEASE_ARRIVALS == 0)
			queue = release(worker, queue, *job);
	}
	if (verdict != VERDICT_FORWARD || queue != NULL) {
		keep(worker, port, job, queue, verdict);
		return;
	}
	if (held_find(&worker->held, &key, hash, PORT_NONE) == NULL)
		session_set_mark(job->session, worker_mark(worker, packet_family(&job->packet)));
	job_forward(worker, port, job);
}

/* Returns how many packets it let go. */
static unsigned int
tend_queue(struct worker *worker, struct held_queue *queue)
{
	uint64_t now = worker->now_us;
	struct job job = {.packet = STAILQ_FIRST(&queue->packets)->packet};
	unsigned int released = 0;
	enum verdict verdict;

	job_find_session(&job, worker, &queue->key);
	verdict = job_judge(worker, queue->port, &job);
	if (verdict == VERDICT_NEEDS_RULE)
		ask_for_rule(worker, queue);
	if (verdict_must_wait(verdict)) {
		uint64_t patience = verdict == VERDICT_HOLD ? MESH_PATIENCE_US : RULE_PATIENCE_US;

		queue->release_at_us = now;
		while (queue != NULL && now - STAILQ_FIRST(&queue->packets)->since_us > patience)
			queue = release(worker, queue, job);
		return 0;
	}
	if (queue->release_at_us + RELEASE_CATCH_UP_US < now)
		queue->release_at_us = now - RELEASE_CATCH_UP_US;
	for (; queue != NULL && queue->release_at_us <= now; released++) {
		queue->release_at_us += RELEASE_INTERVAL_US;
		queue = release(worker, queue, job);
	}
	return released;
}

void
first_packets_tend(struct worker *worker)
{
	uint32_t queues = worker->held.queue_count;
	/*
	 * `budget` and `turns` grow with the queues, or sessions that start together would fill the
	 * hold.
	 */
	uint32_t budget = RTE_MAX(queues / TICKS_A_ROUND, RELEASES_A_TICK);
	uint32_t turns = RTE_MIN(queues, 2 * budget);
	unsigned int released = 0;

	while (turns-- > 0 && released < budget)
		released += tend_queue(worker, held_next_turn(&worker->held));
}
