/* SPDX-License-Identifier: BSD-3-Clause */

/* Pools of mbufs that are fast with hugepages and without. */

#ifndef LIB_DATAPATH_CONTROL_CORE_POOL_H
#define LIB_DATAPATH_CONTROL_CORE_POOL_H

#define POOL_CACHE 256U

struct rte_mempool;

/* Each pool needs a `number` of its own. Returns it for rte_mempool_free(), or NULL. */
struct rte_mempool *pool_create(unsigned int number, unsigned int buffers, unsigned int socket);

#endif
