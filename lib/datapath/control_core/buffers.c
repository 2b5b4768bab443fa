/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/control_core/buffers.h"

#include "lib/datapath/control_core/pool.h"
#include "lib/datapath/worker/worker.h"

/* Enough buffers that full queues in one place never starve another. */
uint32_t
buffers_per_worker(const struct datapath_config *config, unsigned int workers, uint32_t for_queues)
{
	if (config->buffers != 0)
		return (config->buffers + workers - 1) / workers;
	return for_queues + config->held_packets + 2 * CONTROL_RING_SIZE +
	       (workers > 1 ? 2 * HANDOFF_RING_SIZE : 0) + 4 * POOL_CACHE;
}

static unsigned int
workers_on(const struct datapath *datapath, unsigned int socket)
{
	unsigned int count = 0;

	for (unsigned int i = 0; i < datapath->worker_count; i++)
		count += socket_of(datapath->workers[i]->lcore) == socket;
	return count;
}

static void
free_pools_from(struct buffers *buffers, unsigned int first)
{
	while (buffers->pool_count > first)
		rte_mempool_free(buffers->pools[--buffers->pool_count]);
}

/* Makes a new pool for each node that has workers, or else changes nothing. */
static int
add_pools(struct datapath *datapath, uint32_t for_queues)
{
	struct buffers *buffers = &datapath->buffers;
	uint32_t each = buffers_per_worker(&buffers->config, datapath->worker_count, for_queues);
	struct rte_mempool *made[RTE_MAX_NUMA_NODES] = {0};
	unsigned int first = buffers->pool_count;

	for (unsigned int socket = 0; socket < RTE_MAX_NUMA_NODES; socket++) {
		unsigned int workers = workers_on(datapath, socket);

		if (workers == 0)
			continue;
		if (buffers->pool_count < MAX_POOLS)
			made[socket] = pool_create(buffers->pool_count, each * workers, socket);
		if (made[socket] == NULL) {
			free_pools_from(buffers, first);
			return -ENOMEM;
		}
		buffers->pools[buffers->pool_count++] = made[socket];
	}
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		buffers->current[i] = made[socket_of(datapath->workers[i]->lcore)];
	buffers->for_queues = for_queues;
	return 0;
}

int
buffers_create(struct datapath *datapath, const struct datapath_config *config, uint32_t for_queues)
{
	datapath->buffers.config = *config;
	return add_pools(datapath, for_queues);
}

void
buffers_free(struct datapath *datapath)
{
	free_pools_from(&datapath->buffers, 0);
}

bool
datapath_reserve_buffers(struct datapath *datapath, uint32_t count)
{
	struct buffers *buffers = &datapath->buffers;

	buffers->reserved += count;
	/* A configured number of buffers stands. */
	if (buffers->reserved <= buffers->for_queues || buffers->config.buffers != 0)
		return true;
	/* Room to spare keeps the old pools few. */
	return add_pools(datapath, 2 * buffers->reserved) == 0 ||
	       add_pools(datapath, buffers->reserved) == 0;
}

void
datapath_release_buffers(struct datapath *datapath, uint32_t count)
{
	datapath->buffers.reserved -= count;
}

struct rte_mempool *
datapath_pool(const struct datapath *datapath, unsigned int worker)
{
	return datapath->buffers.current[worker];
}
