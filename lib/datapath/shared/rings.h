/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The rings between the workers, and between each worker and the control core. Every ring has one
 * producer and one consumer, so none needs a lock.
 */

#ifndef LIB_DATAPATH_SHARED_RINGS_H
#define LIB_DATAPATH_SHARED_RINGS_H

#include "lib/common.h"
#include "lib/packet/session_key.h"

/* The most frames that are taken from a link or a ring at once. */
#define BURST 64

#define HANDOFF_RING_SIZE 1024
#define CONTROL_RING_SIZE 2048
#define EXPRESS_RING_SIZE (2 * BURST)
#define NOTICE_RING_SIZE 2048
#define UNICAST_RING_SIZE 256

/*
 * A frame in a ring has its port in mbuf->port. datapath_deliver() adds this to it, to say that the
 * frame is to be taken in from that port and not sent on it.
 */
#define PIGGYBACK_PORTS MAX_PORTS

/*
 * An upcall is what a worker passes to the control core. Each kind has a ring of its own, so that a
 * flood of one kind cannot starve another.
 */
enum upcall {
	UPCALL_ODMRP,
	UPCALL_MEMBERSHIP, /* IGMP, MLD and whatever else hosts send to the protocols */
	UPCALL_UNICAST,	   /* with a struct unicast_cause in mbuf->hash */
	UPCALL_NOTICE,	   /* a struct notice, not a frame */
	UPCALL_EXPRESS,	   /* control packets that skip a long queue of other senders' */
	UPCALL_KINDS,
};

/* A word to the control core about a session's data. */
struct notice {
	struct session_key key;
	uint16_t port;
	/*
	 * VERDICT_NEEDS_RULE asks for a rule. Anything else is for the log: the reason for a drop,
	 * or VERDICT_FORWARD for a packet that went on but was too big for `port`.
	 */
	uint16_t verdict;
};

#endif
