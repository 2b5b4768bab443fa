/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/frame.h"

struct rte_mbuf *
frame_copy_in(struct rte_mempool *pool, const uint8_t *bytes, uint32_t len)
{
	struct rte_mbuf *frame = rte_pktmbuf_alloc(pool);
	struct rte_mbuf *segment = frame;

	while (segment != NULL) {
		segment->data_len = RTE_MIN(len, (uint32_t)rte_pktmbuf_tailroom(segment));
		memcpy(rte_pktmbuf_mtod(segment, void *), bytes, segment->data_len);
		frame->pkt_len += segment->data_len;
		bytes += segment->data_len;
		len -= segment->data_len;
		if (len == 0)
			return frame;
		segment->next = rte_pktmbuf_alloc(pool);
		segment = segment->next;
		frame->nb_segs += segment != NULL;
	}
	rte_pktmbuf_free(frame);
	return NULL;
}
