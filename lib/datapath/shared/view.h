/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A view is an immutable snapshot of the ports and links, published by RCU. It also has lookup
 * tables made from them, so that no packet has to search the ports.
 */

#ifndef LIB_DATAPATH_SHARED_VIEW_H
#define LIB_DATAPATH_SHARED_VIEW_H

#include "lib/datapath/link.h"
#include "lib/forward/policy.h"
#include "lib/packet/layout.h"

/*
 * A port's Ethernet header after the destination address, ready to be copied. It is kept as two
 * pieces that overlap without a VLAN tag, so the same two stores write either length.
 */
struct framing {
	uint8_t start[MAC_LEN + 2];  /* the source, and the type of a VLAN tag */
	uint8_t end[IP_FAMILIES][4]; /* the tag or the end of the source, and the EtherType */
	uint8_t len;		     /* of the whole header */
};

struct rte_mempool;

struct view_link {
	struct link link;
	uint8_t untagged; /* the port without a VLAN, or PORT_NONE */
	portset_t tagged;
};

struct view {
	uint64_t generation;
	struct forward_policy policy;
	struct framing framing[MAX_PORTS];
	portset_t chaining; /* the ports whose link takes chained mbufs */
	/* For each last byte of a MAC address, the ports that have it. */
	portset_t by_mac[UINT8_MAX + 1];
	unsigned int link_count;
	struct view_link links[MAX_PORTS];
	struct rte_mempool *pools[LINK_MAX_QUEUES]; /* where each worker takes new buffers */
	struct ip_prefix prefixes[];		    /* what the policy's lists point to */
};

/* Returns a deep copy for free(), or NULL when out of memory. */
struct view *view_create(const struct forward_policy *policy, const struct link *links,
			 unsigned int link_count);

/* The worker that uses a link's queue. Links with few queues are spread over the workers. */
static inline unsigned int
view_queue_worker(unsigned int link, unsigned int queue, unsigned int queues, unsigned int workers)
{
	return queues >= workers ? queue : (link + queue) % workers;
}

static inline bool
view_is_own_mac(const struct view *view, const uint8_t *mac)
{
	unsigned int port;

	PORTSET_FOREACH(port, view->by_mac[mac[MAC_LEN - 1]])
		if (memcmp(view->policy.ports[port].mac, mac, MAC_LEN) == 0)
			return true;
	return false;
}

/* Writes all but the destination before `ip`, and returns the start of the frame. */
static inline uint8_t *
framing_write(const struct framing *framing, enum ip_family family, uint8_t *ip)
{
	uint8_t *frame = ip - framing->len;

	memcpy(frame + ETHER_SRC, framing->start, sizeof(framing->start));
	memcpy(ip - sizeof(*framing->end), framing->end[family], sizeof(*framing->end));
	return frame;
}

#endif
