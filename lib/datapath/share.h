/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Shares out a ring to the control core. A sender, and a port, may each fill only a multiple of
 * the room that is still free. So a burst can use most of the ring, yet a flood always leaves room
 * for the others. All of this is the worker's own: the ring's count tells it what has been taken.
 */

#ifndef LIB_DATAPATH_SHARE_H
#define LIB_DATAPATH_SHARE_H

#include <stdbool.h>

#include "lib/common.h"
#include "lib/packet/addr.h"

#define CONTROL_RING_SIZE 2048
#define SHARE_SENDER_BITS 10

struct share_owner {
	uint16_t sender; /* a hash of its MAC address and port */
	uint16_t port;
};

/* It starts as zeros. */
struct shares {
	uint32_t oldest;
	uint32_t next;
	struct share_owner owners[CONTROL_RING_SIZE]; /* in step with the ring */
	uint16_t by_sender[1 << SHARE_SENDER_BITS];
	uint16_t by_port[MAX_PORTS];
};

struct share_owner share_owner_of(unsigned int port, const uint8_t src_mac[MAC_LEN]);

/* Forgets the frames that have been taken. `waiting` is the ring's count. */
void shares_settle(struct shares *shares, unsigned int waiting);

/* If this returns true, the ring has room, and the frame must go in. */
bool shares_admit(struct shares *shares, struct share_owner owner);

#endif
