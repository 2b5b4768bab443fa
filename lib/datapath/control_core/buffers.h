/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The workers' packet buffers: a pool for each NUMA node. A pool cannot grow, since drivers
 * register its memory as they start. So when devices need more, larger pools take over, and the old
 * ones stay for the links and frames that still use them.
 */

#ifndef LIB_DATAPATH_CONTROL_CORE_BUFFERS_H
#define LIB_DATAPATH_CONTROL_CORE_BUFFERS_H

#include <rte_lcore.h>

#include "lib/datapath/datapath.h"

/* An lcore that may run on several NUMA nodes counts as being on the first. */
static inline unsigned int
socket_of(unsigned int lcore)
{
	unsigned int socket = rte_lcore_to_socket_id(lcore);

	return socket < RTE_MAX_NUMA_NODES ? socket : 0;
}

/* `for_queues` is how many of a worker's buffers the queues of the links may keep. */
uint32_t buffers_per_worker(const struct datapath_config *config, unsigned int workers,
			    uint32_t for_queues);

/* Once the workers exist. Returns 0 or -ENOMEM. */
int buffers_create(struct datapath *datapath, const struct datapath_config *config,
		   uint32_t for_queues);
void buffers_free(struct datapath *datapath);

#endif
