/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/held_queues.h"

#include <errno.h>
#include <stdlib.h>

#include "lib/datapath/shared/count.h"

int
held_init(struct held_queues *store, uint32_t capacity)
{
	*store = (struct held_queues){.capacity = capacity};
	TAILQ_INIT(&store->turns);
	STAILQ_INIT(&store->spare_packets);
	while (store->mask < capacity / 2)
		store->mask = store->mask * 2 + 1;
	store->chains = calloc((size_t)store->mask + 1, sizeof(*store->chains));
	store->packets = calloc((size_t)capacity + 1, sizeof(*store->packets));
	store->queues = calloc((size_t)capacity + 1, sizeof(*store->queues));
	return store->chains == NULL || store->packets == NULL || store->queues == NULL ? -ENOMEM
											: 0;
}

void
held_free(struct held_queues *store)
{
	free(store->chains);
	free(store->packets);
	free(store->queues);
}

struct held_queue *
held_find(const struct held_queues *store, const struct session_key *key, uint64_t hash,
	  unsigned int port)
{
	struct held_queue *queue = LIST_FIRST(&store->chains[hash & store->mask]);

	for (; queue != NULL; queue = LIST_NEXT(queue, by_hash))
		if ((port == PORT_NONE || queue->port == port) &&
		    memcmp(&queue->key, key, sizeof(*key)) == 0)
			break;
	return queue;
}

bool
held_has_room(const struct held_queues *store, const struct held_queue *queue)
{
	return store->count < store->capacity &&
	       (queue == NULL || queue->length < store->capacity / 2);
}

struct held_queue *
held_open(struct held_queues *store, const struct session_key *key, uint64_t hash,
	  unsigned int port)
{
	struct held_queue *queue = LIST_FIRST(&store->spare_queues);

	if (queue != NULL)
		LIST_REMOVE(queue, by_hash);
	else
		queue = &store->queues[store->queue_count];
	store->queue_count++;
	*queue = (struct held_queue){.key = *key, .port = (uint8_t)port};
	STAILQ_INIT(&queue->packets);
	LIST_INSERT_HEAD(&store->chains[hash & store->mask], queue, by_hash);
	TAILQ_INSERT_TAIL(&store->turns, queue, turn);
	return queue;
}

void
held_push(struct held_queues *store, struct held_queue *queue, const struct held_packet *held)
{
	struct held_packet *entry = STAILQ_FIRST(&store->spare_packets);

	if (entry != NULL)
		STAILQ_REMOVE_HEAD(&store->spare_packets, link);
	else
		entry = &store->packets[store->count];
	count_add(&store->count, 1);
	*entry = *held;
	STAILQ_INSERT_TAIL(&queue->packets, entry, link);
	queue->length++;
}

bool
held_pop(struct held_queues *store, struct held_queue *queue, struct held_packet *held)
{
	struct held_packet *entry = STAILQ_FIRST(&queue->packets);

	*held = *entry;
	STAILQ_REMOVE_HEAD(&queue->packets, link);
	STAILQ_INSERT_HEAD(&store->spare_packets, entry, link);
	count_set(&store->count, store->count - 1);
	if (--queue->length > 0)
		return true;
	TAILQ_REMOVE(&store->turns, queue, turn);
	LIST_REMOVE(queue, by_hash);
	LIST_INSERT_HEAD(&store->spare_queues, queue, by_hash);
	store->queue_count--;
	return false;
}

struct held_queue *
held_next_turn(struct held_queues *store)
{
	struct held_queue *queue = TAILQ_FIRST(&store->turns);

	TAILQ_REMOVE(&store->turns, queue, turn);
	TAILQ_INSERT_TAIL(&store->turns, queue, turn);
	return queue;
}
