/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What the workers count. Counters only rise: to clear them, keep a copy and subtract it. Every
 * structure here is made of uint64_t alone.
 */

#ifndef LIB_DATAPATH_STATS_H
#define LIB_DATAPATH_STATS_H

#include <stdint.h>

#include "lib/packet/verdict.h"

/* clang-format off */
/* A packet leaves as one copy for each port. These count copies, under the port that lost them. */
#define TX_DROPS(X) \
	X(TX_DROP_TOO_BIG, "tx_too_big", "Copies too big for one port, while others were served") \
	X(TX_DROP_FULL, "tx_full", "Frames that the port's transmit queue did not take") \
	X(TX_DROP_NO_BUFFER, "tx_no_buffer", "Frames not sent because the buffers had run out") \
	X(TX_DROP_PORT_DOWN, "tx_port_down", "Frames for a port that had just gone down")

/* None of these is a lost packet. */
#define DATAPATH_EVENTS(X) \
	X(EVENT_HELD, "held", "Packets that waited for their session's rule or mesh") \
	X(EVENT_HANDED_OFF, "handed_off", "Packets passed to the worker that owns their session") \
	X(EVENT_PAYLOAD_COPIED, "payload_copied", "Payloads copied for a port rather than shared") \
	X(EVENT_FRAGMENTED, "fragmented", "IPv4 packets cut up for a narrower port") \
	X(EVENT_CHECKSUM_FINISHED, "checksum_finished", "UDP checksums finished for their sender") \
	X(EVENT_EARLY_EVICTION, "early_evictions", "Packets forgotten early by a full history") \
	X(EVENT_NOTICE_FULL, "notice_queue_full", "Requests for a rule put off by a full queue") \
	X(EVENT_JITTER_FULL, "data_jitter_cut_short", "Batches of data sent early because the queue was full") \
	X(EVENT_ERROR_LIMITED, "icmp_rate_limited", "ICMP errors left out because others had just been sent") \
	X(EVENT_SLEEP, "worker_sleeps", "Times that a worker went to sleep for lack of work")
/* clang-format on */

enum tx_drop {
	TX_DROPS(COUNTER_ENUM) TX_DROP_COUNT
};

enum datapath_event {
	DATAPATH_EVENTS(COUNTER_ENUM) DATAPATH_EVENT_COUNT
};

extern const struct counter_info tx_drop_info[TX_DROP_COUNT];
extern const struct counter_info datapath_event_info[DATAPATH_EVENT_COUNT];

/* Frames, with their Ethernet header and control packets included. */
struct traffic_stats {
	uint64_t rx_packets;
	uint64_t rx_bytes;
	uint64_t rx_dropped; /* the sum of the verdicts that are drops */
	uint64_t tx_packets;
	uint64_t tx_bytes;
	uint64_t tx_dropped; /* the sum of tx_drops */
	uint64_t verdicts[VERDICT_COUNT];
	uint64_t tx_drops[TX_DROP_COUNT];
};

struct datapath_stats {
	struct traffic_stats traffic;
	uint64_t events[DATAPATH_EVENT_COUNT];
};

/* Levels, which also fall. */
struct datapath_usage {
	uint64_t sessions;
	uint64_t max_sessions;
	uint64_t held_packets;
	uint64_t buffers;
	uint64_t buffers_in_use;
};

struct datapath;

/* For the control core, while the workers run. */
void datapath_stats(const struct datapath *datapath, struct datapath_stats *stats);
void datapath_worker_stats(const struct datapath *datapath, unsigned int worker,
			   struct datapath_stats *stats);
void datapath_port_stats(const struct datapath *datapath, unsigned int port,
			 struct traffic_stats *stats);
void datapath_usage(const struct datapath *datapath, struct datapath_usage *usage);

#endif
