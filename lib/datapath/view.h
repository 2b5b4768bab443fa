/* SPDX-License-Identifier: BSD-3-Clause */

/* An immutable snapshot of the ports and links, with what the workers would otherwise search. */

#ifndef LIB_DATAPATH_VIEW_H
#define LIB_DATAPATH_VIEW_H

#include "lib/datapath/link.h"
#include "lib/datapath/ports.h"
#include "lib/packet/layout.h"

/* What a port puts before an IP packet, but for the destination and the EtherType. */
struct framing {
	uint8_t source[MAC_LEN + 2]; /* and the type of the VLAN tag */
	uint16_t tag;		     /* in network byte order */
	uint8_t len;
};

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
	struct ip_prefix prefixes[]; /* what the policy's lists point to */
};

/* For free(); NULL when out of memory. */
struct view *view_create(const struct forward_policy *policy, const struct link *links,
			 unsigned int link_count);

/* The worker that uses a link's queue. Links with few queues take turns among the workers. */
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

	/* Without a VLAN, the stores that follow overwrite the tag and its type. */
	store16(ip - 4, framing->tag);
	memcpy(frame + ETHER_SRC, framing->source, sizeof(framing->source));
	store16(ip - 2, htobe16(family == IP_V4 ? ETHER_TYPE_IPV4 : ETHER_TYPE_IPV6));
	return frame;
}

#endif
