/* SPDX-License-Identifier: BSD-3-Clause */

/* Reception from a Linux interface, through the mapped ring of an AF_PACKET socket. */

#ifndef APP_ODMRPD_PORT_AF_PACKET_PACKET_RING_H
#define APP_ODMRPD_PORT_AF_PACKET_PACKET_RING_H

#include "app/odmrpd/port/af_packet/offload.h"
#include "app/odmrpd/port/driver.h"
#include "lib/datapath/frame.h"

struct packet_ring {
	/* Fixed once open. */
	int fd;
	uint8_t *slots;
	bool offloads_known; /* the kernel says what each frame's sender left undone */
	struct rte_mempool *pool;
	struct link_counters *counters;
	/* Written by the control core. */
	bool was_empty;
	bool jammed;
	bool unicast;
	_Atomic uint32_t mtu; /* the interface's, which the worker reads too */
	/* Used by the receiving worker alone. */
	unsigned int next;
	struct offload current; /* what is left of the frame in slot `next` */
	uint8_t long_frame[sizeof(struct virtio_net_hdr) + FRAME_MAX_LEN];
};

/* Returns 0 or a negative errno. Close the ring in either case. */
int packet_ring_open(struct packet_ring *ring, int interface, struct rte_mempool *pool,
		     struct link_counters *counters, bool unicast);
void packet_ring_close(struct packet_ring *ring);

/* Lets unicast in, or keeps it out. Returns false if the ring must be opened again for that. */
bool packet_ring_set_unicast(struct packet_ring *ring, bool unicast);

uint16_t packet_ring_receive(struct packet_ring *ring, struct rte_mbuf **frames, uint16_t count);

/* Counts the kernel's drops. Returns false if the ring is jammed or no longer on `interface`. */
bool packet_ring_check(struct packet_ring *ring, int interface);

#endif
