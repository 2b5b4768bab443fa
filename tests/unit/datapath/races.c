/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * ThreadSanitizer sees our code and DPDK's inline functions, but not into DPDK's libraries. The
 * linker sends some calls to them through here, which tells it of the order that they ensure.
 */

#include <sanitizer/tsan_interface.h>

#include <rte_eal.h>
#include <rte_hash.h>
#include <rte_rcu_qsbr.h>
#include <rte_vect.h>

#include "lib/datapath/worker/worker.h"
#include "tests/unit/datapath/rig.h"

#define WRAPPED(function)                                                                          \
	__typeof__(function) real_##function __asm__("__real_" #function);                         \
	__typeof__(function) wrap_##function __asm__("__wrap_" #function)

WRAPPED(rte_eal_init);
WRAPPED(rte_eal_wait_lcore);
WRAPPED(rte_hash_add_key_with_hash);
WRAPPED(rte_hash_del_key_with_hash);
WRAPPED(rte_vect_get_max_simd_bitwidth);

/* rte_ring_count() and the like peek at volatile indexes, by design and with no order implied. */
void peek(void *address) __asm__("__tsan_volatile_read4");
void poke(void *address) __asm__("__tsan_volatile_write4")
	__attribute__((alias("__tsan_volatile_read4")));

void
peek(void *address)
{
	(void)address;
}

static struct rte_mempool_ops pool_ops[RTE_MEMPOOL_MAX_OPS_IDX];

static int
put_in_pool(struct rte_mempool *pool, void *const *objects, unsigned int count)
{
	__tsan_release(pool);
	return pool_ops[pool->ops_index].enqueue(pool, objects, count);
}

static int
get_from_pool(struct rte_mempool *pool, void **objects, unsigned int count)
{
	int ret = pool_ops[pool->ops_index].dequeue(pool, objects, count);

	__tsan_acquire(pool);
	return ret;
}

int
wrap_rte_eal_init(int argc, char **argv)
{
	int ret = real_rte_eal_init(argc, argv);

	for (unsigned int i = 0; i < rte_mempool_ops_table.num_ops; i++) {
		pool_ops[i] = rte_mempool_ops_table.ops[i];
		rte_mempool_ops_table.ops[i].enqueue = put_in_pool;
		rte_mempool_ops_table.ops[i].dequeue = get_from_pool;
	}
	return ret;
}

/* Orders what follows after each worker's last quiescent state, and passes `ret` on. */
static int
after_workers(int ret)
{
	for (unsigned int i = 0; i < rig.datapath->worker_count; i++)
		__tsan_acquire(&rig.datapath->qsbr->qsbr_cnt[i].cnt);
	return ret;
}

int
wrap_rte_eal_wait_lcore(unsigned int lcore)
{
	return after_workers(real_rte_eal_wait_lcore(lcore));
}

/* These two check for the end of grace periods, to use positions again. */
int32_t
wrap_rte_hash_add_key_with_hash(const struct rte_hash *hash, const void *key, hash_sig_t signature)
{
	return after_workers(real_rte_hash_add_key_with_hash(hash, key, signature));
}

int32_t
wrap_rte_hash_del_key_with_hash(const struct rte_hash *hash, const void *key, hash_sig_t signature)
{
	return after_workers(real_rte_hash_del_key_with_hash(hash, key, signature));
}

/* The wider pipelines are built apart, without the sanitizer. */
uint16_t
wrap_rte_vect_get_max_simd_bitwidth(void)
{
	return RTE_VECT_SIMD_128;
}
