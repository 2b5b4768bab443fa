/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Linux shows a packet socket the frames of local senders before the NIC's offloads have been
 * applied: checksums are unfinished, and a "super-frame" holds many UDP or TCP packets under one
 * header. This module finishes and splits such frames in place. It needs no DPDK.
 */

#ifndef APP_ODMRPD_PORT_AF_PACKET_OFFLOAD_H
#define APP_ODMRPD_PORT_AF_PACKET_OFFLOAD_H

#include <stdbool.h>
#include <stdint.h>

#include <linux/virtio_net.h>

/* Headers before Linux 6.2 lack this name. */
#ifndef VIRTIO_NET_HDR_GSO_UDP_L4
#define VIRTIO_NET_HDR_GSO_UDP_L4 5
#endif

/* A frame from the kernel, which yields one or more frames as they would be on a wire. */
struct offload {
	uint8_t *frame;
	uint32_t len; /* of what is left; 0 at the end */
	/* The rest is for a UDP or TCP super-frame; `segment_len` is 0 otherwise. */
	uint32_t segment_len;
	uint32_t transport_at;
	uint32_t payload_at;
	uint8_t protocol;
	uint8_t tcp_flags;
	bool started;
	uint32_t pseudo_sum; /* without the length */
};

/* Starts on a frame. Returns false, and yields nothing, if the frame contradicts `request`. */
bool offload_begin(struct offload *offload, uint8_t *frame, uint32_t len,
		   const struct virtio_net_hdr *request);

/* Returns the next frame, valid until the next call. Call it only while offload->len is not 0. */
const uint8_t *offload_next(struct offload *offload, uint32_t *len);

#endif
