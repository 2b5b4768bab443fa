/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A worker's state, which all the stages of a frame's way share. The way itself:
 *
 *   loop.c -> receive.c -+-> short_way/ ---+-> transmit.c, on a radio by way of jitter.c
 *                        |       |         |
 *                        |       v         |
 *                        +-> general_way/ -+-> upcall.c, to the control core
 *
 * The short way keeps plain packets with one output, and leaves all others to the general way.
 */

#ifndef LIB_DATAPATH_WORKER_WORKER_H
#define LIB_DATAPATH_WORKER_WORKER_H

#include <rte_mbuf.h>
#include <rte_ring.h>

#include "lib/datapath/general_way/held_queues.h"
#include "lib/datapath/shared/count.h"
#include "lib/datapath/shared/rings.h"
#include "lib/datapath/shared/state.h"
#include "lib/datapath/worker/ring_quota.h"
#include "lib/session/hints.h"

#define NO_PORT MAX_PORTS /* where frames that belong to no port are counted */
#define ERROR_SLOTS 64
#define ASK_SLOTS 4096

/* A receive queue that this worker reads. */
struct input {
	const struct view_link *link;
	struct link_queue queue;
	bool failing; /* its descriptor reports an error, and so cannot be slept on */
};

/* Frames that will leave a port together. */
struct batch {
	uint32_t count;
	uint32_t bytes;
	struct rte_mbuf *frames[2 * BURST]; /* up to BURST - 1 wait, and a burst may be added */
};

/* How this worker's frames leave one port. */
struct output {
	struct framing framing;
	uint8_t worker;		 /* the owner of the transmit queue: this worker or another */
	link_burst_fn *transmit; /* NULL while the port is down */
	void *queue;
	struct batch batch;
};

struct jitter_queue {
	uint64_t due_us;
	struct batch batch;
};

/* Takes at most BURST frames that came from one port. */
typedef void pipeline_fn(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
			 unsigned int count);

struct worker {
	/* The control core sets these before the worker starts. */
	struct datapath *datapath;
	unsigned int id;
	unsigned int lcore;
	pipeline_fn *pipeline;
	struct rte_ring *upcalls[UPCALL_KINDS];
	/* From each other worker: frames that it received for sessions that this worker owns. */
	struct rte_ring *handoffs[MAX_WORKERS];
	/* Frames for this worker's transmit queues. Its own entry is from the control core. */
	struct rte_ring *to_transmit[MAX_WORKERS];

	struct doorbell bell; /* whoever fills one of those rings rings it */

	/* The worker's own. */
	alignas(RTE_CACHE_LINE_SIZE) const struct view *view; /* valid for one turn of the loop */
	uint64_t generation; /* of the view that `inputs` and `outputs` were made from */
	struct rte_mempool *pool;
	uint64_t now_us;
	struct dpd dpd;
	struct hints hints;
	portset_t pending;   /* the outputs with frames */
	portset_t jittering; /* the jitter queues with frames */
	uint64_t to_wake;    /* a bit for each worker that was given frames in this turn */
	bool upcalled;	     /* the control core was given something in this turn */
	unsigned int input_count;
	struct input inputs[MAX_PORTS];
	struct output outputs[MAX_PORTS];
	struct jitter_queue jitter[MAX_PORTS];
	struct held_queues held;
	uint64_t tend_at_us;		      /* when first_packets_tend() is next due */
	uint64_t sample_at_us[VERDICT_COUNT]; /* when upcall_sample() may next report a verdict */
	/*
	 * Rate limits by session hash: of ICMP errors, and of requests for a rule while the hold is
	 * full.
	 */
	uint64_t errors_full_at_us[ERROR_SLOTS];
	uint32_t asked_ms[ASK_SLOTS];
	struct ring_quota quotas[UPCALL_MEMBERSHIP + 1];

	/* The worker writes these and the control core reads them. */
	struct traffic_stats traffic[MAX_PORTS + 1];
	uint64_t events[DATAPATH_EVENT_COUNT];
};

/*
 * A worker puts its mark on a session once it knows that it owns the session and holds none of its
 * packets. One comparison then settles both, and the family too. 0 means unmarked.
 */
static inline uint8_t
worker_mark(const struct worker *worker, enum ip_family family)
{
	return (uint8_t)(1 + worker->id * IP_FAMILIES + family);
}

#endif
