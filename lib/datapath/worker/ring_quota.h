/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Keeps one sender from filling a ring to the control core. A sender, and a port, may each have
 * only a multiple of the ring's free room waiting in it. So a burst can use most of the ring, yet a
 * flood always leaves room for the others. The worker keeps these accounts alone: the ring's count
 * tells it how many frames the control core has taken.
 */

#ifndef LIB_DATAPATH_WORKER_RING_QUOTA_H
#define LIB_DATAPATH_WORKER_RING_QUOTA_H

#include <stdbool.h>

#include "lib/datapath/shared/rings.h"
#include "lib/packet/addr.h"

#define QUOTA_SENDER_BITS 10

struct quota_user {
	uint16_t sender; /* a hash of its MAC address and port */
	uint16_t port;
};

/* A zeroed one is ready for use. */
struct ring_quota {
	uint32_t oldest;
	uint32_t next;
	struct quota_user users[CONTROL_RING_SIZE]; /* of each frame in the ring */
	uint16_t by_sender[1 << QUOTA_SENDER_BITS];
	uint16_t by_port[MAX_PORTS];
};

struct quota_user quota_user_of(unsigned int port, const uint8_t src_mac[MAC_LEN]);

/* Forgets the frames that have been taken. `waiting` is the ring's count. */
void quota_settle(struct ring_quota *quota, unsigned int waiting);

/* If this returns true, the ring has room, and the frame must go in. */
bool quota_admit(struct ring_quota *quota, struct quota_user user);

#endif
