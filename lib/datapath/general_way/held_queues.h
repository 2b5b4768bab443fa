/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The store behind the hold: a queue of packets for each session and port of arrival, all from one
 * bounded supply. first_packets.c decides what waits, and when it goes on.
 */

#ifndef LIB_DATAPATH_GENERAL_WAY_HELD_QUEUES_H
#define LIB_DATAPATH_GENERAL_WAY_HELD_QUEUES_H

#include <sys/queue.h>

#include "lib/packet/packet.h"

struct rte_mbuf;

struct held_packet {
	STAILQ_ENTRY(held_packet) link;
	struct rte_mbuf *mbuf;
	struct packet packet;
	uint64_t since_us;
};

STAILQ_HEAD(held_list, held_packet);

/* A queue exists for as long as it has packets. */
struct held_queue {
	LIST_ENTRY(held_queue) by_hash;
	TAILQ_ENTRY(held_queue) turn;
	struct held_list packets;
	struct session_key key;
	uint64_t ask_at_us;	/* when to ask for a rule again */
	uint64_t release_at_us; /* when the next packet is due */
	uint32_t length;
	uint32_t arrivals;
	uint8_t port;
	bool offered; /* the control core was given a copy of the oldest packet */
};

LIST_HEAD(held_chain, held_queue);

struct held_queues {
	TAILQ_HEAD(, held_queue) turns;
	uint32_t queue_count;
	uint64_t count; /* the control core reads this one */
	uint32_t capacity;
	uint32_t mask;
	struct held_chain *chains;
	/* Freed entries are used again first, so the rest of the memory is never touched. */
	struct held_list spare_packets;
	struct held_chain spare_queues;
	struct held_packet *packets;
	struct held_queue *queues;
};

/* Returns 0 or -ENOMEM. */
int held_init(struct held_queues *store, uint32_t capacity);
/* The store must be empty, or zero. */
void held_free(struct held_queues *store);

/* With PORT_NONE, finds any queue of the session. */
struct held_queue *held_find(const struct held_queues *store, const struct session_key *key,
			     uint64_t hash, unsigned int port);

/* `queue` is NULL for one that does not exist yet. No one queue gets more than half the store. */
bool held_has_room(const struct held_queues *store, const struct held_queue *queue);

/* Check held_has_room() before either. A new queue must get its first packet at once. */
struct held_queue *held_open(struct held_queues *store, const struct session_key *key,
			     uint64_t hash, unsigned int port);
void held_push(struct held_queues *store, struct held_queue *queue, const struct held_packet *held);

/* Takes the oldest packet. Returns false if that was the last, and the queue is gone. */
bool held_pop(struct held_queues *store, struct held_queue *queue, struct held_packet *held);

/* The queue that has waited longest for its turn. There must be one. */
struct held_queue *held_next_turn(struct held_queues *store);

#endif
