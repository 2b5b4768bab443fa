/* SPDX-License-Identifier: BSD-3-Clause */

/* The data path as a whole: what all workers read, and what the control core keeps about them. */

#ifndef LIB_DATAPATH_SHARED_STATE_H
#define LIB_DATAPATH_SHARED_STATE_H

#include <rte_config.h>

#include "lib/datapath/datapath.h"
#include "lib/datapath/rss.h"
#include "lib/datapath/shared/doorbell.h"
#include "lib/datapath/shared/view.h"
#include "lib/session/plans.h"
#include "lib/session/table.h"

#define MAX_WORKERS LINK_MAX_QUEUES
#define MAX_POOLS 64

struct tracer;
struct worker;

/* See control_core/buffers.h. The numbers of buffers are for each worker. */
struct buffers {
	struct datapath_config config;
	uint32_t for_queues; /* what the current pools have for the links' queues */
	uint32_t reserved;   /* what devices have asked for */
	struct rte_mempool *current[MAX_WORKERS];
	unsigned int pool_count;
	struct rte_mempool *pools[MAX_POOLS]; /* current and old */
};

struct datapath {
	/* The control core writes these and the workers read them. */
	_Atomic(struct view *) view;
	_Atomic(struct tracer *) tracers; /* a list; an entry is freed after a grace period */
	atomic_bool stopping;
	struct rte_rcu_qsbr *qsbr;
	unsigned int worker_count;
	struct worker *workers[MAX_WORKERS];
	struct session_table table;
	struct rss rss;

	struct doorbell bell; /* a worker rings it after an upcall */

	/* The control core's own. */
	alignas(RTE_CACHE_LINE_SIZE) struct plans plans;
	bool running;
	struct buffers buffers;
	struct traffic_stats unsent[MAX_PORTS]; /* what datapath_send() lost */
	/* Where a frame in chained buffers is put together for the protocols. */
	uint8_t scratch[UINT16_MAX + ETHER_HEADER_LEN + VLAN_TAG_LEN];
};

#endif
