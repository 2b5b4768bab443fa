/* SPDX-License-Identifier: BSD-3-Clause */

/* Makes, starts and ends the workers and all that they use. */

#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include <rte_cpuflags.h>
#include <rte_malloc.h>
#include <rte_rcu_qsbr.h>
#include <rte_vect.h>

#include "lib/datapath/control_core/buffers.h"
#include "lib/datapath/short_way/pipeline.h"
#include "lib/datapath/worker/loop.h"

#define MOST_SESSIONS (1U << 28)
/* The memory of a buffer, with its headers, its padding and its place in the pool's ring. */
#define BUFFER_FOOTPRINT (RTE_MBUF_DEFAULT_BUF_SIZE + sizeof(struct rte_mbuf) + 256)
#define HEAP_SLACK ((size_t)2 << 20)

static size_t
ring_bytes(size_t element, unsigned int size)
{
	return (size_t)rte_ring_get_memsize_elem((unsigned int)element, size);
}

size_t
datapath_memory_needed(const struct datapath_config *config, unsigned int workers,
		       unsigned int links)
{
	size_t worker =
		sizeof(struct worker) +
		buffers_per_worker(config, workers, links * LINK_QUEUE_BUFFERS) * BUFFER_FOOTPRINT +
		3 * ring_bytes(sizeof(void *), CONTROL_RING_SIZE) +
		ring_bytes(sizeof(struct notice), NOTICE_RING_SIZE) +
		2 * (size_t)workers * ring_bytes(sizeof(void *), HANDOFF_RING_SIZE);

	return HEAP_SLACK + session_table_heap_needed(config->max_sessions) + workers * worker;
}

/* On the worker's own NUMA node if that has memory. */
static void *
allocate_near(unsigned int lcore, size_t size)
{
	void *memory = rte_zmalloc_socket(NULL, size, RTE_CACHE_LINE_SIZE, (int)socket_of(lcore));

	return memory != NULL ? memory : rte_zmalloc(NULL, size, RTE_CACHE_LINE_SIZE);
}

static bool
ring_create(struct rte_ring **ring, unsigned int lcore, size_t element, unsigned int size)
{
	*ring = allocate_near(lcore, ring_bytes(element, size));
	return *ring != NULL && rte_ring_init(*ring, "", size, RING_F_SP_ENQ | RING_F_SC_DEQ) == 0;
}

static bool
worker_create_rings(struct worker *worker, unsigned int workers)
{
	const size_t frame = sizeof(void *);
	unsigned int lcore = worker->lcore;

	for (unsigned int i = 0; i < workers; i++)
		if (i != worker->id &&
		    !(ring_create(&worker->handoffs[i], lcore, frame, HANDOFF_RING_SIZE) &&
		      ring_create(&worker->to_transmit[i], lcore, frame, HANDOFF_RING_SIZE)))
			return false;
	return ring_create(&worker->to_transmit[worker->id], lcore, frame, CONTROL_RING_SIZE) &&
	       ring_create(&worker->upcalls[UPCALL_ODMRP], lcore, frame, CONTROL_RING_SIZE) &&
	       ring_create(&worker->upcalls[UPCALL_MEMBERSHIP], lcore, frame, CONTROL_RING_SIZE) &&
	       ring_create(&worker->upcalls[UPCALL_UNICAST], lcore, frame, UNICAST_RING_SIZE) &&
	       ring_create(&worker->upcalls[UPCALL_EXPRESS], lcore, frame, EXPRESS_RING_SIZE) &&
	       ring_create(&worker->upcalls[UPCALL_NOTICE], lcore, sizeof(struct notice),
			   NOTICE_RING_SIZE);
}

/* The fastest pipeline that this CPU and the EAL's limit on vector width allow. */
static pipeline_fn *
pipeline_select(void)
{
#ifdef RTE_ARCH_X86_64
	if (rte_vect_get_max_simd_bitwidth() >= RTE_VECT_SIMD_256 &&
	    rte_cpu_get_flag_enabled(RTE_CPUFLAG_AVX2) == 1 &&
	    rte_cpu_get_flag_enabled(RTE_CPUFLAG_BMI2) == 1)
		return pipeline_avx2;
#endif
	return pipeline_portable;
}

static int
worker_create(struct datapath *datapath, const struct datapath_config *config, unsigned int lcore,
	      uint64_t random)
{
	unsigned int workers = rte_lcore_count() - 1;
	uint32_t buffers = buffers_per_worker(config, workers, 0);
	/*
	 * With a configured pool size, the hold gets at most half, and the rest stays for
	 * forwarding.
	 */
	uint32_t held = config->buffers != 0 ? RTE_MIN(config->held_packets, buffers / 2)
					     : config->held_packets;
	struct worker *worker = allocate_near(lcore, sizeof(*worker));

	if (worker == NULL)
		return -ENOMEM;
	worker->datapath = datapath;
	worker->id = datapath->worker_count;
	worker->lcore = lcore;
	worker->pipeline = pipeline_select();
	datapath->workers[datapath->worker_count++] = worker;
	if (!doorbell_open(&worker->bell))
		return -errno;

	/* dpd gets the table's seed, so that one hash of the addresses serves both. */
	if (hints_init(&worker->hints, &datapath->table) != 0 ||
	    dpd_init(&worker->dpd, config->history_kb, random) != 0 ||
	    held_init(&worker->held, held) != 0 || !worker_create_rings(worker, workers))
		return -ENOMEM;
	return rte_rcu_qsbr_thread_register(datapath->qsbr, worker->id) == 0 ? 0 : -EINVAL;
}

static void
free_frames(struct rte_ring *ring)
{
	void *frame;

	while (ring != NULL && rte_ring_sc_dequeue(ring, &frame) == 0)
		rte_pktmbuf_free(frame);
}

static void
worker_free_frames(struct worker *worker)
{
	struct held_packet held;

	while (worker->held.count > 0) {
		held_pop(&worker->held, held_next_turn(&worker->held), &held);
		rte_pktmbuf_free(held.mbuf);
	}
	free_frames(worker->upcalls[UPCALL_ODMRP]);
	free_frames(worker->upcalls[UPCALL_MEMBERSHIP]);
	free_frames(worker->upcalls[UPCALL_UNICAST]);
	free_frames(worker->upcalls[UPCALL_EXPRESS]);
	for (unsigned int i = 0; i < MAX_WORKERS; i++) {
		free_frames(worker->handoffs[i]);
		free_frames(worker->to_transmit[i]);
	}
}

static void
worker_destroy(struct worker *worker)
{
	for (unsigned int i = 0; i < UPCALL_KINDS; i++)
		rte_free(worker->upcalls[i]);
	for (unsigned int i = 0; i < MAX_WORKERS; i++) {
		rte_free(worker->handoffs[i]);
		rte_free(worker->to_transmit[i]);
	}
	held_free(&worker->held);
	dpd_free(&worker->dpd);
	hints_free(&worker->hints);
	if (worker->bell.fd >= 0)
		close(worker->bell.fd);
	rte_free(worker);
}

static int
build(struct datapath *datapath, const struct datapath_config *config, unsigned int links)
{
	static const struct forward_policy no_ports;
	unsigned int workers = rte_lcore_count() - 1;
	unsigned int lcore;
	uint64_t random;
	int ret;

	if (!doorbell_open(&datapath->bell) || getrandom(&random, sizeof(random), 0) < 0)
		return -errno;
	doorbell_arm(&datapath->bell);
	datapath->qsbr = rte_zmalloc(NULL, rte_rcu_qsbr_get_memsize(workers), RTE_CACHE_LINE_SIZE);
	if (datapath->qsbr == NULL || rte_rcu_qsbr_init(datapath->qsbr, workers) != 0)
		return -ENOMEM;
	datapath->plans.qsbr = datapath->qsbr;
	rss_init(&datapath->rss, workers);
	ret = session_table_init(&datapath->table, config->max_sessions, datapath->qsbr, random);
	RTE_LCORE_FOREACH_WORKER(lcore)
		if (ret == 0)
			ret = worker_create(datapath, config, lcore, random);
	if (ret == 0)
		ret = buffers_create(datapath, config, links * LINK_QUEUE_BUFFERS);
	return ret < 0 ? ret : datapath_configure(datapath, &no_ports, NULL, 0);
}

int
datapath_create(struct datapath **datapath, const struct datapath_config *config,
		unsigned int links)
{
	struct datapath *made;
	int ret;

	if (rte_lcore_count() < 2 || rte_lcore_count() - 1 > MAX_WORKERS ||
	    config->max_sessions == 0 || config->max_sessions > MOST_SESSIONS)
		return -EINVAL;
	made = rte_zmalloc(NULL, sizeof(*made), RTE_CACHE_LINE_SIZE);
	if (made == NULL)
		return -ENOMEM;
	ret = build(made, config, links);
	for (unsigned int i = 0; ret == 0 && i < made->worker_count; i++) {
		ret = rte_eal_remote_launch(worker_main, made->workers[i], made->workers[i]->lcore);
		made->running |= ret == 0;
	}
	if (ret < 0) {
		datapath_destroy(made);
		return ret;
	}
	*datapath = made;
	return 0;
}

void
datapath_stop(struct datapath *datapath)
{
	if (!datapath->running)
		return;
	datapath->running = false;
	atomic_store(&datapath->stopping, true);
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		doorbell_ring(&datapath->workers[i]->bell);
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		rte_eal_wait_lcore(datapath->workers[i]->lcore);
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		worker_free_frames(datapath->workers[i]);
}

void
datapath_destroy(struct datapath *datapath)
{
	if (datapath == NULL)
		return;
	datapath_stop(datapath);
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		worker_destroy(datapath->workers[i]);
	buffers_free(datapath);
	session_table_free(&datapath->table);
	plans_free(&datapath->plans);
	free(atomic_load(&datapath->view));
	rte_free(datapath->qsbr);
	if (datapath->bell.fd >= 0)
		close(datapath->bell.fd);
	rte_free(datapath);
}

unsigned int
datapath_workers(const struct datapath *datapath)
{
	return datapath->worker_count;
}
