/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/control_core/pool.h"

#include <rte_malloc.h>
#include <rte_mbuf.h>
#include <rte_mbuf_pool_ops.h>

static void
free_chunk(struct rte_mempool_memhdr *chunk, void *memory)
{
	(void)chunk;
	rte_free(memory);
}

/*
 * Fills a pool without hugepages. DPDK would either keep each buffer within a page of its own, so
 * that all fall into the same few cache sets, or else give the buffers no address for DMA. So we
 * supply one block, with its virtual address, which is what a device behind an IOMMU uses.
 */
static int
populate_small_pages(struct rte_mempool *pool)
{
	size_t least;
	size_t align;
	ssize_t size = rte_mempool_op_calc_mem_size_default(pool, pool->size, 0, &least, &align);
	char *memory = size > 0 ? rte_malloc(NULL, (size_t)size, RTE_PGSIZE_4K) : NULL;
	rte_iova_t iova = rte_eal_iova_mode() == RTE_IOVA_VA ? (uintptr_t)memory : RTE_BAD_IOVA;
	int ret;

	if (memory == NULL)
		return -ENOMEM;
	ret = rte_mempool_populate_iova(pool, memory, iova, (size_t)size, free_chunk, memory);
	if (ret <= 0)
		rte_free(memory);
	return ret;
}

struct rte_mempool *
pool_create(unsigned int number, unsigned int buffers, unsigned int socket)
{
	bool huge = rte_eal_has_hugepages();
	char name[RTE_MEMPOOL_NAMESIZE];
	struct rte_mempool *pool;

	snprintf(name, sizeof(name), "frames%u", number);
	pool = rte_mempool_create_empty(
		name, buffers, sizeof(struct rte_mbuf) + RTE_MBUF_DEFAULT_BUF_SIZE,
		RTE_MIN(POOL_CACHE, buffers / 16), sizeof(struct rte_pktmbuf_pool_private),
		huge ? (int)socket : SOCKET_ID_ANY, huge ? 0 : RTE_MEMPOOL_F_NO_IOVA_CONTIG);
	if (pool == NULL)
		return NULL;
	rte_pktmbuf_pool_init(pool, NULL);
	if (rte_mempool_set_ops_byname(pool, rte_mbuf_best_mempool_ops(), NULL) != 0 ||
	    (huge ? rte_mempool_populate_default(pool) : populate_small_pages(pool)) <= 0) {
		rte_mempool_free(pool);
		return NULL;
	}
	rte_mempool_obj_iter(pool, rte_pktmbuf_init, NULL);
	return pool;
}
