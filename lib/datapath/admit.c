/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The general way of a data packet: it is judged, and then forwarded, dropped, or held until its
 * session has a rule that lets it go.
 *
 * A backlog leaves in order, with newer packets behind it, and only a little faster than they
 * come: all at once, it would overrun the queues of radios and of the receivers' sockets.
 */

#include "lib/datapath/piggyback.h"
#include "lib/datapath/unicast.h"
#include "lib/datapath/worker.h"

/* The longest that a packet waits for a rule, and for a mesh that is still forming. */
#define RULE_PATIENCE_US 2000000
#define MESH_PATIENCE_US 12000000
#define ASK_INTERVAL_US 250000
#define ASK_WITHOUT_ROOM_MS 100
#define SAMPLE_INTERVAL_US 100000

/* A backlog shrinks by one packet in this time, and by one for this many that join it. */
#define RELEASE_INTERVAL_US 500
#define RELEASE_ARRIVALS 8
/* A worker that was kept from running makes up for no more than this. */
#define RELEASE_CATCH_UP_US 4000
/* For all sessions together. */
#define RELEASES_A_TICK 32U
#define TICKS_A_ROUND 16

struct job {
	struct packet packet;
	struct rte_mbuf *mbuf;
	struct session *session;
	const struct forward_plan *plan; /* NULL if it has no session */
};

static bool
notify(struct worker *worker, unsigned int port, const struct session_key *key,
       enum verdict verdict)
{
	struct notice notice = {*key, (uint16_t)port, (uint16_t)verdict};

	if (rte_ring_sp_enqueue_elem(worker->upcalls[UPCALL_NOTICE], &notice, sizeof(notice))) {
		count_add(&worker->events[EVENT_NOTICE_FULL], 1);
		return false;
	}
	worker->upcalled = true;
	return true;
}

static void
refuse(struct worker *worker, unsigned int port, const struct job *job, enum verdict verdict)
{
	if ((verdict == DROP_LOW_TTL || verdict == DROP_TTL_EXPIRED ||
	     verdict == DROP_SOURCE_DENIED || verdict == DROP_GROUP_DENIED ||
	     verdict == DROP_TOO_BIG) &&
	    worker->now_us >= worker->sample_at_us[verdict]) {
		struct session_key key = packet_key(&job->packet);

		worker->sample_at_us[verdict] = worker->now_us + SAMPLE_INTERVAL_US;
		notify(worker, port, &key, verdict);
	}
	if (packet_is_unicast(&job->packet))
		bounce(worker, port, job->mbuf, &job->packet,
		       (struct unicast_cause){.verdict = verdict,
					      .mtu = job->plan != NULL ? job->plan->narrowest : 0});
	else
		worker_drop(worker, port, job->mbuf, verdict);
}

static void
forward(struct worker *worker, unsigned int port, const struct job *job)
{
	struct session *session = job->session;
	struct forward_outputs outputs;
	enum verdict verdict = forward_admitted(&worker->view->policy, port, &job->packet,
						job->plan, &session->flow, &worker->dpd, &outputs);

	if (verdict == DROP_DUPLICATE) {
		count_add(&session->duplicates, 1);
	} else {
		count_add(&session->packets, 1);
		count_add(&session->bytes, job->packet.len);
	}
	if (verdict != VERDICT_FORWARD) {
		refuse(worker, port, job, verdict);
		return;
	}
	if (outputs.next_hop != NULL)
		bounce_note_arrival(session, port, job->mbuf);
	worker_count(worker, port, job->mbuf, verdict, outputs.ports);
	replicate(worker, job->mbuf, &job->packet, &outputs);
}

/* For a packet that a Join Query takes through the mesh. `if_none` is for a lack of members. */
static void
forward_to_hosts(struct worker *worker, unsigned int port, struct job job, enum verdict if_none)
{
	struct forward_plan plan = *job.plan;

	plan.out &= ~plan.mesh_out;
	plan.mesh_out = 0;
	plan.dead_end = (uint8_t)if_none;
	job.plan = &plan;
	forward(worker, port, &job);
}

static enum verdict
judge(const struct worker *worker, unsigned int port, const struct job *job)
{
	return forward_admit(&worker->view->policy, port, &job->packet,
			     job->plan != NULL ? &job->plan->rule : NULL);
}

static bool
must_wait(enum verdict verdict)
{
	return verdict == VERDICT_NEEDS_RULE || verdict == VERDICT_HOLD;
}

/*
 * Ends the wait of a queue's oldest packet, under the session and plan of `job`. Returns NULL if
 * that was the last.
 */
static struct hold_queue *
release(struct worker *worker, struct hold_queue *queue, struct job job)
{
	unsigned int port = queue->port;
	bool offered = queue->offered;
	enum verdict verdict;
	struct held held;
	bool more;

	queue->offered = false;
	more = hold_pop(&worker->hold, queue, &held);
	job.mbuf = held.mbuf;
	job.packet = held.packet;
	verdict = judge(worker, port, &job);
	if (verdict == VERDICT_FORWARD && offered && job.plan->rule.piggybacked)
		forward_to_hosts(worker, port, job, VERDICT_FORWARD);
	else if (verdict == VERDICT_FORWARD)
		forward(worker, port, &job);
	else
		refuse(worker, port, &job, must_wait(verdict) ? DROP_HOLD_EXPIRED : verdict);
	return more ? queue : NULL;
}

static void
ask_for_rule(struct worker *worker, struct hold_queue *queue)
{
	if (worker->now_us >= queue->ask_at_us &&
	    notify(worker, queue->port, &queue->key, VERDICT_NEEDS_RULE))
		queue->ask_at_us = worker->now_us + ASK_INTERVAL_US;
}

/* Asks for a rule with a copy of the packet, which has no Ethernet header to tell it apart. */
static bool
offer(struct worker *worker, struct hold_queue *queue, const struct job *job)
{
	struct rte_ring *ring = worker->upcalls[UPCALL_MEMBERSHIP];
	const uint8_t *frame = rte_pktmbuf_mtod(job->mbuf, const uint8_t *);
	struct rte_mbuf *copy;

	if (!piggyback_suits(&worker->view->policy, queue->port, &job->packet) ||
	    rte_ring_count(ring) >= CONTROL_RING_SIZE / 2)
		return false;
	copy = rte_pktmbuf_copy(job->mbuf, worker->pool, (uint32_t)(job->packet.ip - frame),
				job->packet.len);
	if (copy == NULL)
		return false;
	copy->port = queue->port;
	copy->l2_len = 0;
	/* No one is refused while the ring is half empty. */
	rte_ring_sp_enqueue(choose_ring(worker, UPCALL_MEMBERSHIP, queue->port, frame + ETHER_SRC),
			    copy);
	worker->upcalled = true;
	queue->offered = true;
	queue->ask_at_us = worker->now_us + ASK_INTERVAL_US;
	return true;
}

/* A full hold costs a new session its first packets, but not its mesh. */
static void
ask_without_room(struct worker *worker, unsigned int port, const struct session_key *key,
		 uint64_t hash)
{
	uint32_t *asked = &worker->asked_ms[hash % ASK_SLOTS];
	uint32_t now_ms = (uint32_t)(worker->now_us / 1000);

	if (now_ms - *asked >= ASK_WITHOUT_ROOM_MS &&
	    rte_ring_count(worker->upcalls[UPCALL_NOTICE]) < NOTICE_RING_SIZE / 2 &&
	    notify(worker, port, key, VERDICT_NEEDS_RULE))
		*asked = now_ms;
}

static void
keep(struct worker *worker, unsigned int port, const struct job *job, struct hold_queue *queue,
     enum verdict verdict)
{
	struct session_key key = packet_key(&job->packet);
	uint64_t hash = packet_session_hash(&worker->dpd.seed, &job->packet);
	struct held held = {.mbuf = job->mbuf, .packet = job->packet, .since_us = worker->now_us};

	if (!hold_has_room(&worker->hold, queue)) {
		if (queue == NULL && verdict == VERDICT_NEEDS_RULE)
			ask_without_room(worker, port, &key, hash);
		worker_drop(worker, port, job->mbuf, DROP_HOLD_FULL);
		return;
	}
	if (queue == NULL) {
		queue = hold_open(&worker->hold, &key, hash, port);
		if (verdict == VERDICT_NEEDS_RULE && !offer(worker, queue, job))
			ask_for_rule(worker, queue);
	}
	if (is_probed(worker))
		probed_verdict(worker, port, job->mbuf, VERDICT_HOLD, 0);
	hold_push(&worker->hold, queue, &held);
	count_add(&worker->events[EVENT_HELD], 1);
	if (job->plan != NULL)
		session_set_direct(job->session, 0);
}

/* For a packet that may have to wait, or to queue behind others of its session. */
static void
admit_in_turn(struct worker *worker, unsigned int port, const struct job *job, enum verdict verdict)
{
	struct session_key key = packet_key(&job->packet);
	uint64_t hash = packet_session_hash(&worker->dpd.seed, &job->packet);
	struct hold_queue *queue = hold_find(&worker->hold, &key, hash, port);

	if (verdict == VERDICT_FORWARD && queue != NULL) {
		queue = release(worker, queue, *job);
		if (queue != NULL && ++queue->arrivals % RELEASE_ARRIVALS == 0)
			queue = release(worker, queue, *job);
	}
	if (verdict != VERDICT_FORWARD || queue != NULL) {
		keep(worker, port, job, queue, verdict);
		return;
	}
	if (hold_find(&worker->hold, &key, hash, PORT_NONE) == NULL)
		session_set_direct(job->session, worker_mark(worker, packet_family(&job->packet)));
	forward(worker, port, job);
}

void
admit_packet(struct worker *worker, unsigned int port, const struct lane_item *item,
	     struct packet packet)
{
	struct job job = {packet, item->mbuf, item->session, session_plan(item->session)};
	enum ip_family family = packet_family(&packet);
	enum verdict verdict;

	if (job.plan != NULL && is_direct(item, family, worker_mark(worker, family)) &&
	    (job.plan->accept & PORT_BIT(port)) && packet_ttl(&packet) > 1) {
		forward(worker, port, &job);
		return;
	}
	if (job.plan != NULL &&
	    (ip_addr_family(&job.session->key.group) != family ||
	     !session_has_addresses(job.session, family, packet_addresses(&packet))))
		job.plan = NULL;
	verdict = judge(worker, port, &job);
	if (verdict == VERDICT_FORWARD || must_wait(verdict))
		admit_in_turn(worker, port, &job, verdict);
	else
		refuse(worker, port, &job, verdict);
}

void
admit_piggybacked(struct worker *worker, struct rte_mbuf *mbuf)
{
	unsigned int port = mbuf->port - PIGGYBACK_PORTS;
	struct job job = {.mbuf = mbuf};
	struct session_key key;
	enum verdict verdict =
		packet_parse(&job.packet, rte_pktmbuf_mtod_offset(mbuf, uint8_t *, mbuf->l2_len),
			     mbuf->data_len - mbuf->l2_len, mbuf->pkt_len - mbuf->l2_len);

	count_add(&worker->traffic[port].rx_packets, 1);
	if (verdict != VERDICT_FORWARD) {
		worker_drop(worker, port, mbuf,
			    verdict == VERDICT_CONTROL ? DROP_MALFORMED : verdict);
		return;
	}
	key = packet_key(&job.packet);
	job.session = session_find(&worker->datapath->table, &key);
	job.plan = job.session != NULL ? session_plan(job.session) : NULL;
	verdict = judge(worker, port, &job);
	if (job.plan != NULL && verdict == VERDICT_FORWARD)
		forward_to_hosts(worker, port, job, DROP_NO_RECEIVER);
	else
		refuse(worker, port, &job, must_wait(verdict) ? DROP_NO_SESSION : verdict);
}

/* Returns how many packets it let go. */
static unsigned int
tend_queue(struct worker *worker, struct hold_queue *queue)
{
	uint64_t now = worker->now_us;
	struct job job = {
		.packet = STAILQ_FIRST(&queue->packets)->packet,
		.session = session_find(&worker->datapath->table, &queue->key),
	};
	unsigned int released = 0;
	enum verdict verdict;

	job.plan = job.session != NULL ? session_plan(job.session) : NULL;
	verdict = judge(worker, queue->port, &job);
	if (verdict == VERDICT_NEEDS_RULE)
		ask_for_rule(worker, queue);
	if (must_wait(verdict)) {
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
admit_tend(struct worker *worker)
{
	uint32_t queues = worker->hold.queue_count;
	/* Both grow with the queues, so that sessions which start together do not fill the hold. */
	uint32_t budget = RTE_MAX(queues / TICKS_A_ROUND, RELEASES_A_TICK);
	uint32_t turns = RTE_MIN(queues, 2 * budget);
	unsigned int released = 0;

	while (turns-- > 0 && released < budget)
		released += tend_queue(worker, hold_next_turn(&worker->hold));
}
