/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The packets that a worker keeps while their session has no rule or its mesh is forming: a queue
 * for each session and port of arrival, all from one bounded store. This is only the store; what
 * waits and when it goes on is in backlog.c.
 */

#ifndef LIB_DATAPATH_HOLD_H
#define LIB_DATAPATH_HOLD_H

#include <sys/queue.h>

#include "lib/packet/packet.h"

struct rte_mbuf;

struct held {
	STAILQ_ENTRY(held) link;
	struct rte_mbuf *mbuf;
	struct packet packet;
	uint64_t since_us;
};

STAILQ_HEAD(held_list, held);

/* It exists for as long as it has packets. */
struct hold_queue {
	LIST_ENTRY(hold_queue) by_hash;
	TAILQ_ENTRY(hold_queue) turn;
	struct held_list packets;
	struct session_key key;
	uint64_t ask_at_us;	/* when to ask for a rule again */
	uint64_t release_at_us; /* when the next packet is due */
	uint32_t length;
	uint32_t arrivals;
	uint8_t port;
	bool offered; /* the control core was given a copy of the oldest packet */
};

LIST_HEAD(hold_chain, hold_queue);

struct hold {
	TAILQ_HEAD(, hold_queue) turns;
	uint32_t queue_count;
	uint64_t count; /* the control core reads this one */
	uint32_t capacity;
	uint32_t mask;
	struct hold_chain *chains;
	/* Entries that were used before come first, so the rest of the store stays untouched. */
	struct held_list spare_packets;
	struct hold_chain spare_queues;
	struct held *packets;
	struct hold_queue *queues;
};

/* Returns 0 or -ENOMEM. */
int hold_init(struct hold *hold, uint32_t capacity);
/* The store must be empty, or zero. */
void hold_free(struct hold *hold);

/* With PORT_NONE, finds any queue of the session. */
struct hold_queue *hold_find(const struct hold *hold, const struct session_key *key, uint64_t hash,
			     unsigned int port);

/* `queue` is NULL for one that does not exist yet. No one queue gets more than half the store. */
bool hold_has_room(const struct hold *hold, const struct hold_queue *queue);

/* Both need room, and a new queue must get its first packet at once. */
struct hold_queue *hold_open(struct hold *hold, const struct session_key *key, uint64_t hash,
			     unsigned int port);
void hold_push(struct hold *hold, struct hold_queue *queue, const struct held *held);

/* Takes the oldest packet. Returns false if that was the last, and the queue is gone. */
bool hold_pop(struct hold *hold, struct hold_queue *queue, struct held *held);

/* The queue that has waited longest for its turn. There must be one. */
struct hold_queue *hold_next_turn(struct hold *hold);

#endif
