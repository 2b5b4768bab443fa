/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/af_xdp/xdp_pool.h"

#include <stdio.h>

#include <rte_mbuf.h>

/* Enough for net_af_xdp's fill ring, which takes 2,048 buffers, and for its transmit ring. */
#define POOL_BUFFERS 4095
#define POOL_CACHE 64
#define POOL_FLAGS (RTE_MEMPOOL_F_NO_IOVA_CONTIG | RTE_MEMPOOL_F_NO_SPREAD)

/*
 * Each buffer, with its headers, fills one small page. A NIC in zero-copy mode discards a buffer
 * that crosses pages, and ixgbe uses only whole kilobytes of one, too few in DPDK's usual size.
 */
static unsigned int
element_size(void)
{
	struct rte_mempool_objsz sizes;

	rte_mempool_calc_obj_size(RTE_CACHE_LINE_SIZE, POOL_FLAGS, &sizes);
	return RTE_PGSIZE_4K - sizes.header_size - sizes.trailer_size;
}

/* The pool is one run of memory outside DPDK's heap, because the kernel takes a single region. */
struct rte_mempool *
xdp_pool_create(unsigned int interface, unsigned int queue, int node)
{
	char name[RTE_MEMPOOL_NAMESIZE];
	struct rte_mempool *pool;

	snprintf(name, sizeof(name), "xdp_%u_%u", interface, queue);
	pool = rte_mempool_create_empty(name, POOL_BUFFERS, element_size(), POOL_CACHE,
					sizeof(struct rte_pktmbuf_pool_private), node, POOL_FLAGS);
	if (pool == NULL)
		return NULL;
	rte_pktmbuf_pool_init(pool, NULL);
	if (rte_mempool_populate_anon(pool) != POOL_BUFFERS) {
		rte_mempool_free(pool);
		return NULL;
	}
	rte_mempool_obj_iter(pool, rte_pktmbuf_init, NULL);
	return pool;
}
