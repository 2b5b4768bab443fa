/* SPDX-License-Identifier: BSD-3-Clause */

/* Frames between mbufs and the plain memory that system calls take. */

#ifndef LIB_DATAPATH_FRAME_H
#define LIB_DATAPATH_FRAME_H

#include <stdint.h>
#include <sys/uio.h>

#include <rte_mbuf.h>

/* The largest IP packet, in a frame with two tags. */
#define FRAME_MAX_LEN (UINT16_MAX + 64)
/* More segments than such a frame has. */
#define FRAME_MAX_SEGMENTS 64

/* A copy, chained if one mbuf is too small. NULL if the pool runs out. */
struct rte_mbuf *frame_copy_in(struct rte_mempool *pool, const uint8_t *bytes, uint32_t len);

/* Describes its segments in `parts`, which has room for `room`. Returns how many it used. */
static inline unsigned int
frame_gather(const struct rte_mbuf *frame, struct iovec *parts, unsigned int room)
{
	unsigned int count = 0;

	for (; frame != NULL && count < room; frame = frame->next)
		parts[count++] = (struct iovec){rte_pktmbuf_mtod(frame, void *), frame->data_len};
	return count;
}

#endif
