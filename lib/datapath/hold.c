/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/hold.h"

#include <errno.h>
#include <stdlib.h>

#include "lib/datapath/count.h"

int
hold_init(struct hold *hold, uint32_t capacity)
{
	*hold = (struct hold){.capacity = capacity};
	TAILQ_INIT(&hold->turns);
	STAILQ_INIT(&hold->spare_packets);
	while (hold->mask < capacity / 2)
		hold->mask = hold->mask * 2 + 1;
	hold->chains = calloc((size_t)hold->mask + 1, sizeof(*hold->chains));
	hold->packets = calloc((size_t)capacity + 1, sizeof(*hold->packets));
	hold->queues = calloc((size_t)capacity + 1, sizeof(*hold->queues));
	return hold->chains == NULL || hold->packets == NULL || hold->queues == NULL ? -ENOMEM : 0;
}

void
hold_free(struct hold *hold)
{
	free(hold->chains);
	free(hold->packets);
	free(hold->queues);
}

struct hold_queue *
hold_find(const struct hold *hold, const struct session_key *key, uint64_t hash, unsigned int port)
{
	struct hold_queue *queue = LIST_FIRST(&hold->chains[hash & hold->mask]);

	for (; queue != NULL; queue = LIST_NEXT(queue, by_hash))
		if ((port == PORT_NONE || queue->port == port) &&
		    memcmp(&queue->key, key, sizeof(*key)) == 0)
			break;
	return queue;
}

bool
hold_has_room(const struct hold *hold, const struct hold_queue *queue)
{
	return hold->count < hold->capacity &&
	       (queue == NULL || queue->length < hold->capacity / 2);
}

struct hold_queue *
hold_open(struct hold *hold, const struct session_key *key, uint64_t hash, unsigned int port)
{
	struct hold_queue *queue = LIST_FIRST(&hold->spare_queues);

	if (queue != NULL)
		LIST_REMOVE(queue, by_hash);
	else
		queue = &hold->queues[hold->queue_count];
	hold->queue_count++;
	*queue = (struct hold_queue){.key = *key, .port = (uint8_t)port};
	STAILQ_INIT(&queue->packets);
	LIST_INSERT_HEAD(&hold->chains[hash & hold->mask], queue, by_hash);
	TAILQ_INSERT_TAIL(&hold->turns, queue, turn);
	return queue;
}

void
hold_push(struct hold *hold, struct hold_queue *queue, const struct held *held)
{
	struct held *entry = STAILQ_FIRST(&hold->spare_packets);

	if (entry != NULL)
		STAILQ_REMOVE_HEAD(&hold->spare_packets, link);
	else
		entry = &hold->packets[hold->count];
	count_add(&hold->count, 1);
	*entry = *held;
	STAILQ_INSERT_TAIL(&queue->packets, entry, link);
	queue->length++;
}

bool
hold_pop(struct hold *hold, struct hold_queue *queue, struct held *held)
{
	struct held *entry = STAILQ_FIRST(&queue->packets);

	*held = *entry;
	STAILQ_REMOVE_HEAD(&queue->packets, link);
	STAILQ_INSERT_HEAD(&hold->spare_packets, entry, link);
	count_set(&hold->count, hold->count - 1);
	if (--queue->length > 0)
		return true;
	TAILQ_REMOVE(&hold->turns, queue, turn);
	LIST_REMOVE(queue, by_hash);
	LIST_INSERT_HEAD(&hold->spare_queues, queue, by_hash);
	hold->queue_count--;
	return false;
}

struct hold_queue *
hold_next_turn(struct hold *hold)
{
	struct hold_queue *queue = TAILQ_FIRST(&hold->turns);

	TAILQ_REMOVE(&hold->turns, queue, turn);
	TAILQ_INSERT_TAIL(&hold->turns, queue, turn);
	return queue;
}
