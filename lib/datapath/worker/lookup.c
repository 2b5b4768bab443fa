/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/lookup.h"

#include "lib/datapath/worker/outcome.h"

static void
hand_off(struct worker *worker, unsigned int owner, unsigned int port, struct rte_mbuf **frames,
	 unsigned int count)
{
	struct rte_ring *ring = worker->datapath->workers[owner]->handoffs[worker->id];
	unsigned int taken;

	for (unsigned int i = 0; i < count; i++)
		frames[i]->port = (uint16_t)port;
	taken = rte_ring_sp_enqueue_burst(ring, (void **)frames, count, NULL);
	count_add(&worker->events[EVENT_HANDED_OFF], taken);
	worker->to_wake |= UINT64_C(1) << owner;
	while (taken < count)
		worker_drop(worker, port, frames[taken++], DROP_HANDOFF_FULL);
}

static void
hand_off_others(struct worker *worker, unsigned int port, struct lane *lane, enum ip_family family)
{
	struct rte_mbuf *frames[BURST];
	uint8_t owners[BURST];
	uint64_t all_owners = 0;
	unsigned int count = lane->count;
	unsigned int owner;

	for (unsigned int i = 0; i < count; i++) {
		owners[i] = (uint8_t)rss_worker(&worker->datapath->rss,
						item_addresses(&lane->items[i], family),
						2 * ip_family_len(family));
		all_owners |= UINT64_C(1) << owners[i];
	}
	PORTSET_FOREACH(owner, all_owners & ~(UINT64_C(1) << worker->id)) {
		unsigned int batch = 0;

		for (unsigned int i = 0; i < count; i++) {
			frames[batch] = lane->items[i].mbuf;
			batch += owners[i] == owner;
		}
		hand_off(worker, owner, port, frames, batch);
	}
	lane->count = 0;
	for (unsigned int i = 0; i < count; i++) {
		lane->items[lane->count] = lane->items[i];
		lane->count += owners[i] == worker->id;
	}
}

void
lookup_lane(struct worker *worker, unsigned int port, struct lane *lane, enum ip_family family)
{
	const struct session_table *table = &worker->datapath->table;
	struct session_key keys[BURST];
	uint64_t hashes[BURST];
	int32_t positions[BURST];
	unsigned int count;

	if (worker->datapath->worker_count > 1)
		hand_off_others(worker, port, lane, family);
	count = lane->count;
	if (count == 0)
		return;
	for (unsigned int i = 0; i < count; i++) {
		const uint8_t *addresses = item_addresses(&lane->items[i], family);

		keys[i] = session_key_from_wire(family, addresses);
		hashes[i] = hash_addresses(&table->seed, family, addresses);
	}
	session_table_find_bulk(table, keys, hashes, count, positions);
	hints_fit(&worker->hints, atomic_load_explicit(&table->count, memory_order_relaxed));
	for (unsigned int i = 0; i < count; i++) {
		if (positions[i] < 0)
			continue;
		lane->items[i].session = &table->sessions[positions[i]];
		rte_prefetch0(lane->items[i].session);
		hints_add(&worker->hints, hashes[i], (uint32_t)positions[i]);
	}
}
