/* SPDX-License-Identifier: BSD-3-Clause */

/* Adds up the workers' counters. */

#include "lib/datapath/stats.h"

#include "lib/datapath/worker/worker.h"

const struct counter_info tx_drop_info[TX_DROP_COUNT] = {TX_DROPS(COUNTER_INFO)};
const struct counter_info datapath_event_info[DATAPATH_EVENT_COUNT] = {
	DATAPATH_EVENTS(COUNTER_INFO)};

static void
add_traffic(struct traffic_stats *sum, const struct traffic_stats *part)
{
	sum->rx_packets += count_read(&part->rx_packets);
	sum->rx_bytes += count_read(&part->rx_bytes);
	sum->tx_packets += count_read(&part->tx_packets);
	sum->tx_bytes += count_read(&part->tx_bytes);
	for (unsigned int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
		uint64_t count = count_read(&part->verdicts[verdict]);

		sum->verdicts[verdict] += count;
		sum->rx_dropped += verdict >= VERDICT_FIRST_DROP ? count : 0;
	}
	for (unsigned int reason = 0; reason < TX_DROP_COUNT; reason++) {
		uint64_t count = count_read(&part->tx_drops[reason]);

		sum->tx_drops[reason] += count;
		sum->tx_dropped += count;
	}
}

static void
add_worker(struct datapath_stats *sum, const struct worker *worker)
{
	for (unsigned int port = 0; port <= NO_PORT; port++)
		add_traffic(&sum->traffic, &worker->traffic[port]);
	for (unsigned int event = 0; event < DATAPATH_EVENT_COUNT; event++)
		sum->events[event] += count_read(&worker->events[event]);
}

void
datapath_stats(const struct datapath *datapath, struct datapath_stats *stats)
{
	*stats = (struct datapath_stats){0};
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		add_worker(stats, datapath->workers[i]);
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		add_traffic(&stats->traffic, &datapath->unsent[port]);
}

void
datapath_worker_stats(const struct datapath *datapath, unsigned int worker,
		      struct datapath_stats *stats)
{
	*stats = (struct datapath_stats){0};
	add_worker(stats, datapath->workers[worker]);
}

void
datapath_port_stats(const struct datapath *datapath, unsigned int port, struct traffic_stats *stats)
{
	*stats = (struct traffic_stats){0};
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		add_traffic(stats, &datapath->workers[i]->traffic[port]);
	add_traffic(stats, &datapath->unsent[port]);
}

void
datapath_usage(const struct datapath *datapath, struct datapath_usage *usage)
{
	*usage = (struct datapath_usage){
		.sessions = datapath->table.count,
		.max_sessions = datapath->table.capacity,
	};
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		usage->held_packets += count_read(&datapath->workers[i]->held.count);
	for (unsigned int i = 0; i < datapath->buffers.pool_count; i++) {
		usage->buffers += datapath->buffers.pools[i]->size;
		usage->buffers_in_use += rte_mempool_in_use_count(datapath->buffers.pools[i]);
	}
}
