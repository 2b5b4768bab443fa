/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The workers, as the control core drives them. Every call here is for the control core alone,
 * unless it says otherwise, and failures are negative errno values.
 *
 * The headers in this folder are all that the daemon includes. control_core/ implements their
 * calls. The workers run worker/, short_way/ and general_way/, and shared/ has what both sides
 * touch.
 */

#ifndef LIB_DATAPATH_DATAPATH_H
#define LIB_DATAPATH_DATAPATH_H

#include <stddef.h>
#include <stdint.h>

#include "lib/datapath/link.h"
#include "lib/datapath/stats.h"
#include "lib/forward/policy.h"
#include "lib/forward/rule.h"

struct datapath;
struct rte_mempool;

struct datapath_config {
	uint32_t max_sessions;
	uint32_t history_kb;   /* duplicate detection, for each worker */
	uint32_t held_packets; /* first packets that wait for their mesh, for each worker */
	uint32_t buffers;      /* mbufs; 0 derives the number from the links and workers */
};

/* Inline, so that the configuration's reader links without DPDK. */
static inline void
datapath_config_defaults(struct datapath_config *config)
{
	*config = (struct datapath_config){
		.max_sessions = 65536,
		.history_kb = 2048,
		.held_packets = 4096,
	};
}

/* The DPDK heap that datapath_create() will need, for sizing the EAL before it starts. */
size_t datapath_memory_needed(const struct datapath_config *config, unsigned int workers,
			      unsigned int links);

/* One worker for each EAL worker lcore. They run from here until datapath_destroy(). */
int datapath_create(struct datapath **datapath, const struct datapath_config *config,
		    unsigned int links);
/* Stops the workers. Close the links before datapath_destroy() frees their buffers. */
void datapath_stop(struct datapath *datapath);
void datapath_destroy(struct datapath *datapath);

/* What the workers had done when they were asked for a sign of life. */
struct roll_call {
	uint64_t token;
	uint64_t sleeps[LINK_MAX_QUEUES];
};

/*
 * Any thread may make these four calls while the workers run, and none of them waits. A worker has
 * answered a roll call once it has made progress since; the call wakes those that sleep.
 */
unsigned int datapath_workers(const struct datapath *datapath);
unsigned int datapath_worker_lcore(const struct datapath *datapath, unsigned int worker);
void datapath_call_roll(struct datapath *datapath, struct roll_call *call);
bool datapath_has_answered(const struct datapath *datapath, const struct roll_call *call,
			   unsigned int worker);

/*
 * Sets `count` of each worker's buffers aside for a device's queues, which may change what
 * datapath_pool() returns. Returns false if the buffers that there are must do instead.
 */
bool datapath_reserve_buffers(struct datapath *datapath, uint32_t count);
void datapath_release_buffers(struct datapath *datapath, uint32_t count);

/* Where receive queue number `worker` of each link takes its buffers. */
struct rte_mempool *datapath_pool(const struct datapath *datapath, unsigned int worker);

/*
 * Publishes a deep copy of the ports and links. When it returns, no worker uses the previous
 * ones, so a link that is no longer listed may be closed. A link keeps its place in the array.
 */
int datapath_configure(struct datapath *datapath, const struct forward_policy *policy,
		       const struct link *links, unsigned int link_count);

/* The policy that the workers have now. Valid until the next datapath_configure(). */
const struct forward_policy *datapath_policy(const struct datapath *datapath);

/* Adds or replaces. -ENOSPC when the table is full. */
int datapath_session_set(struct datapath *datapath, const struct session_key *key,
			 const struct session_rule *rule);
void datapath_session_remove(struct datapath *datapath, const struct session_key *key);

struct session_stats {
	uint64_t packets; /* accepted: not copies, and from where the rule expects them */
	uint64_t bytes;
	uint64_t duplicates;
};

/* -ENOENT if there is no such session. */
int datapath_session_stats(const struct datapath *datapath, const struct session_key *key,
			   struct session_stats *stats);

/* What the workers pass up. Pointers are valid during the call. */
struct datapath_handlers {
	/* An IP packet for the protocols: UDP port 269, IGMP or MLD. */
	void (*control_packet)(void *context, unsigned int port, const uint8_t src_mac[MAC_LEN],
			       const uint8_t *packet, size_t len);
	/*
	 * Data that needs a rule: from an allowed source on a host port that is not the session's
	 * ingress, or for a flooded group with no session. The worker holds it meanwhile. `packet`
	 * is a copy of it if piggyback_suits() it, and otherwise NULL.
	 */
	void (*first_packet)(void *context, unsigned int port, const struct session_key *key,
			     const uint8_t *packet, size_t len);
	/*
	 * For the log, a few packets a second that were dropped for a reason that their sender or
	 * the configuration could cure: DROP_LOW_TTL, DROP_TTL_EXPIRED, DROP_SOURCE_DENIED,
	 * DROP_GROUP_DENIED or DROP_TOO_BIG.
	 */
	void (*refused)(void *context, unsigned int port, const struct session_key *key,
			enum verdict reason);
	/* Likewise for packets that went on, but were too big for the output `port`. */
	void (*too_big)(void *context, unsigned int port, const struct session_key *key);
	/* While unicast is routed: ARP, discovery, ICMP for us, or a packet owed an error. */
	void (*unicast_packet)(void *context, unsigned int port, const uint8_t src_mac[MAC_LEN],
			       const uint8_t *packet, size_t len, struct unicast_cause cause);
};

/* Readable when datapath_poll() has work. */
int datapath_event_fd(const struct datapath *datapath);

/* Handles a bounded batch and reclaims retired snapshots. Returns true if more is waiting. */
bool datapath_poll(struct datapath *datapath, const struct datapath_handlers *handlers,
		   void *context);

/* Queues a copy of an IP packet for a port, which adds its Ethernet header and VLAN tag. */
int datapath_send(struct datapath *datapath, unsigned int port, const uint8_t dst_mac[MAC_LEN],
		  const uint8_t *packet, size_t len);
int datapath_send_arp(struct datapath *datapath, unsigned int port, const uint8_t dst_mac[MAC_LEN],
		      const uint8_t *message, size_t len);

/*
 * Queues a copy of an IPv4 packet that a Join Query brought on a mesh port, of at least a header's
 * length. The workers treat it as data from there, but send it to host ports only.
 */
int datapath_deliver(struct datapath *datapath, unsigned int port, const uint8_t *packet,
		     size_t len);

#endif
