/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What the files of the data path share. A frame goes from receive.c, which finds its port,
 * through pipeline.c to transmit.c. The pipeline keeps plain packets with one output to itself,
 * and leaves the rest to classify.c, admit.c and replicate.c. On that way, it may wait in backlog.c
 * for its mesh; on either way, in jitter.c for its turn on a radio.
 */

#ifndef LIB_DATAPATH_WORKER_H
#define LIB_DATAPATH_WORKER_H

#include <rte_mbuf.h>
#include <rte_ring.h>

#include "lib/datapath/count.h"
#include "lib/datapath/datapath.h"
#include "lib/datapath/doorbell.h"
#include "lib/datapath/hold.h"
#include "lib/datapath/lookup.h"
#include "lib/datapath/plans.h"
#include "lib/datapath/rss.h"
#include "lib/datapath/share.h"
#include "lib/datapath/view.h"
#include "lib/session/table.h"

#define MAX_WORKERS LINK_MAX_QUEUES
#define NO_PORT MAX_PORTS	  /* where frames that belong to no port are counted */
#define PIGGYBACK_PORTS MAX_PORTS /* added to mbuf->port by datapath_deliver() */
#define ERROR_SLOTS 64
#define ASK_SLOTS 4096

#define HANDOFF_RING_SIZE 1024
#define EXPRESS_RING_SIZE (2 * BURST)
#define NOTICE_RING_SIZE 2048
#define UNICAST_RING_SIZE 256

/* Each kind has a ring of its own, so that a flood of one cannot starve another. */
enum upcall {
	UPCALL_ODMRP,
	UPCALL_MEMBERSHIP, /* and whatever else hosts send to the protocols */
	UPCALL_UNICAST,	   /* with a struct unicast_cause in mbuf->hash */
	UPCALL_NOTICE,
	UPCALL_EXPRESS, /* control packets that pass a backlog of other senders' */
	UPCALL_KINDS,
};

struct notice {
	struct session_key key;
	uint16_t port;
	/* VERDICT_NEEDS_RULE; or a sample: a drop, or VERDICT_FORWARD if too big for just `port`.
	 */
	uint16_t verdict;
};

struct input {
	const struct view_link *link;
	struct link_queue queue;
	bool failing; /* its descriptor reports an error, and so cannot be slept on */
};

/* Frames that will leave a port together. */
struct batch {
	uint32_t count;
	uint32_t bytes;
	struct rte_mbuf *frames[2 * BURST]; /* less than a burst waits, and a burst may join */
};

struct output {
	struct framing framing;
	uint8_t worker;		 /* the one with a transmit queue for us */
	link_burst_fn *transmit; /* NULL while the port is down */
	void *queue;
	struct batch batch;
};

struct jitter_queue {
	uint64_t due_us;
	struct batch batch;
};

struct tracer;
struct worker;

/* Takes at most BURST frames that came from one port. */
typedef void pipeline_fn(struct worker *worker, unsigned int port, struct rte_mbuf **frames,
			 unsigned int count);

struct worker {
	/* Fixed before it starts. Each ring has one producer and one consumer. */
	struct datapath *datapath;
	unsigned int id;
	unsigned int lcore;
	struct rte_mempool *pool;
	pipeline_fn *pipeline;
	struct rte_ring *upcalls[UPCALL_KINDS];
	/* From each other worker; frames carry their port in mbuf->port. */
	struct rte_ring *handoffs[MAX_WORKERS]; /* received, of sessions that this worker owns */
	struct rte_ring *relays[MAX_WORKERS];	/* to transmit; its own is from the control core */

	struct doorbell bell;

	/* The worker's own. */
	alignas(RTE_CACHE_LINE_SIZE) const struct view *view; /* valid until it is quiescent */
	uint64_t generation;
	uint64_t now_us;
	struct dpd dpd;
	struct hints hints;
	portset_t pending;   /* the outputs with frames */
	portset_t jittering; /* the jitter queues with frames */
	uint64_t to_wake;    /* a bit for each worker that was given frames */
	bool upcalled;
	unsigned int input_count;
	struct input inputs[MAX_PORTS];
	struct output outputs[MAX_PORTS];
	struct jitter_queue jitter[MAX_PORTS];
	struct hold hold;
	uint64_t tend_at_us;
	uint64_t sample_at_us[VERDICT_COUNT];
	uint64_t errors_full_at_us[ERROR_SLOTS];
	uint32_t asked_ms[ASK_SLOTS]; /* for sessions with no room in the hold, by hash */
	struct shares shares[UPCALL_MEMBERSHIP + 1];

	/* The worker writes these and the control core reads them. */
	struct traffic_stats traffic[MAX_PORTS + 1];
	uint64_t events[DATAPATH_EVENT_COUNT];
};

struct datapath {
	/* The workers read these. */
	_Atomic(struct view *) view;
	_Atomic(struct tracer *) tracers; /* a list, freed as views are */
	atomic_bool stopping;
	struct rte_rcu_qsbr *qsbr;
	unsigned int worker_count;
	struct worker *workers[MAX_WORKERS];
	struct session_table table;
	struct rss rss;

	struct doorbell bell;

	/* The control core's own. */
	alignas(RTE_CACHE_LINE_SIZE) struct plans plans;
	bool running;
	struct rte_mempool *pools[RTE_MAX_NUMA_NODES];
	struct traffic_stats unsent[MAX_PORTS]; /* what datapath_send() lost */
	uint8_t scratch[UINT16_MAX + ETHER_HEADER_LEN + VLAN_TAG_LEN];
};

/* What `direct` holds in the sessions that a worker may forward without further ado. */
static inline uint8_t
worker_mark(const struct worker *worker, enum ip_family family)
{
	return (uint8_t)(1 + worker->id * IP_FAMILIES + family);
}

/* Whether a trace or a capture is running. The short way asks once a burst. */
static inline bool
is_probed(const struct worker *worker)
{
	return atomic_load_explicit(&worker->datapath->tracers, memory_order_relaxed) != NULL;
}

/* probed.c: for while it is. Its pipeline sends traced frames the general way, to their verdict. */
__rte_cold pipeline_fn probed_pipeline;
__rte_cold void probed_frames(const struct worker *worker, unsigned int port, bool sent,
			      struct rte_mbuf *const *frames, unsigned int count);
__rte_cold void probed_verdict(const struct worker *worker, unsigned int port,
			       const struct rte_mbuf *mbuf, enum verdict verdict,
			       portset_t outputs);

static inline void
worker_count(struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf,
	     enum verdict verdict, portset_t outputs)
{
	if (is_probed(worker))
		probed_verdict(worker, port, mbuf, verdict, outputs);
	count_add(&worker->traffic[port].verdicts[verdict], 1);
}

static inline void
worker_drop(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf, enum verdict verdict)
{
	worker_count(worker, port, mbuf, verdict, 0);
	rte_pktmbuf_free(mbuf);
}

/* publish.c: for the control core. Returns once no worker can hold what it has unpublished. */
void wait_for_workers(struct datapath *datapath);

/* worker.c: the body of a worker's lcore. */
int worker_main(void *argument);

/* follow.c: takes up the latest ports and links. Returns true if they have changed. */
bool follow_view(struct worker *worker);

/* receive.c: each returns how many frames it took. */
unsigned int receive_link(struct worker *worker, const struct input *input);
unsigned int receive_handoffs(struct worker *worker, struct rte_ring *ring);

/* pipeline.c */
pipeline_fn pipeline_portable;
pipeline_fn pipeline_avx2;

/* classify.c: takes any frame the general way. */
void classify_frame(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf);
/* Does what the sender left to a checksum offload, if it did. */
void finish_checksum(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf);

/* admit.c: forwards, holds or drops any data packet. */
void admit_packet(struct worker *worker, unsigned int port, const struct lane_item *item,
		  struct packet packet);
/* Takes a frame from datapath_deliver(). */
void admit_piggybacked(struct worker *worker, struct rte_mbuf *mbuf);

/* backlog.c: call this every BACKLOG_TICK_US while packets are held. */
#define BACKLOG_TICK_US 1000
void backlog_tend(struct worker *worker);

/* bounce.c: ends a unicast packet that cannot go on, with any ICMP error that is owed. */
void bounce(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	    const struct packet *packet, struct unicast_cause cause);
/* Remembers where a session's frame came from, which is where errors about it go. */
void bounce_note_arrival(struct session *session, unsigned int port, const struct rte_mbuf *mbuf);

/* replicate.c: sends a packet to its ports, and consumes the mbuf. */
void replicate(struct worker *worker, struct rte_mbuf *mbuf, const struct packet *packet,
	       const struct forward_outputs *outputs);

#endif
