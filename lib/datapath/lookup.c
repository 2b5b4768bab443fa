/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Packets for which the worker's hints failed. A worker has hints only for sessions that it owns,
 * so this is also the one place that asks who the owner is.
 */

#include "lib/datapath/worker.h"

/* Leaves only this worker's own jobs in `own`, and returns how many. */
static unsigned int
hand_off_others(struct worker *worker, unsigned int port, struct job **own, unsigned int count)
{
	const struct rss *rss = &worker->datapath->rss;
	struct rte_mbuf *frames[BURST];
	uint8_t owners[BURST];
	uint64_t others = 0;
	unsigned int kept = 0;
	unsigned int owner;

	for (unsigned int i = 0; i < count; i++) {
		const struct packet *packet = &own[i]->packet;

		owners[i] = (uint8_t)rss_worker(rss, packet_addresses(packet),
						2 * ip_family_len(packet_family(packet)));
		others |= UINT64_C(1) << owners[i];
	}
	PORTSET_FOREACH(owner, others & ~(UINT64_C(1) << worker->id)) {
		unsigned int batch = 0;

		for (unsigned int i = 0; i < count; i++) {
			if (owners[i] != owner)
				continue;
			frames[batch++] = own[i]->mbuf;
			own[i]->mbuf = NULL;
		}
		hand_off(worker, owner, port, frames, batch);
	}
	for (unsigned int i = 0; i < count; i++)
		if (owners[i] == worker->id)
			own[kept++] = own[i];
	return kept;
}

void
lookup_misses(struct worker *worker, unsigned int port, struct job *jobs, const uint8_t *misses,
	      unsigned int count)
{
	const struct session_table *table = &worker->datapath->table;
	struct job *own[BURST];
	struct session_key keys[BURST];
	uint64_t hashes[BURST];
	int32_t positions[BURST];

	for (unsigned int i = 0; i < count; i++) {
		own[i] = &jobs[misses[i]];
		own[i]->plan = NULL;
	}
	if (worker->datapath->worker_count > 1)
		count = hand_off_others(worker, port, own, count);
	if (count == 0)
		return;
	for (unsigned int i = 0; i < count; i++) {
		keys[i] = packet_key(&own[i]->packet);
		hashes[i] = own[i]->hash;
	}
	session_find_bulk(table, keys, hashes, count, positions);
	for (unsigned int i = 0; i < count; i++) {
		if (positions[i] < 0)
			continue;
		own[i]->session = &table->sessions[positions[i]];
		own[i]->plan = session_plan(own[i]->session);
		worker->hints[hashes[i] & worker->hint_mask] = (uint32_t)positions[i];
	}
}
