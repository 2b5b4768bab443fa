/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/replicate.h"

#include <rte_ether.h>
#include <rte_ip_frag.h>

#include "lib/datapath/worker/jitter.h"

#define COPY_LIMIT 256	     /* up to here, a copy costs less than a reference */
#define LARGEST_PIECE 1024U  /* the largest power of two that fits an mbuf beside its header */
#define MOST_FRAGMENTS 2048U /* a packet that needs more is too big */

static void
lose(struct worker *worker, portset_t ports, enum tx_drop reason)
{
	unsigned int port;

	PORTSET_FOREACH(port, ports)
		count_add(&worker->traffic[port].tx_drops[reason], 1);
}

/* Moves the start of the data, outwards for a positive `growth`. */
static void
grow(struct rte_mbuf *mbuf, int growth)
{
	mbuf->data_off = (uint16_t)(mbuf->data_off - growth);
	mbuf->data_len = (uint16_t)(mbuf->data_len + growth);
	mbuf->pkt_len += (uint32_t)growth;
}

/* `mbuf` starts at the IP header, and its first segment is not shared. */
static void
send_packet(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf, enum ip_family family,
	    const struct forward_outputs *outputs)
{
	const struct framing *framing = &worker->outputs[port].framing;
	uint8_t *frame = frame_multicast(framing, family, rte_pktmbuf_mtod(mbuf, uint8_t *));

	if (outputs->next_hop != NULL)
		memcpy(frame, outputs->next_hop, MAC_LEN);
	grow(mbuf, framing->len);
	if (outputs->jitter & PORT_BIT(port))
		jitter_frame(worker, port, mbuf);
	else
		transmit_frame(worker, port, mbuf);
}

static void
send_shaped(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	    const struct packet *packet, const struct forward_outputs *outputs)
{
	if (packet_family(packet) == IP_V6)
		grow(mbuf, forward_shape(packet, outputs, port, rte_pktmbuf_mtod(mbuf, uint8_t *)));
	send_packet(worker, port, mbuf, packet_family(packet), outputs);
}

/*
 * Pieces are a power of two long. So those from routers with different MTUs nest, and a receiver
 * that gets some from each sees no partial overlap, for which it would discard the datagram.
 */
static void
send_fragments(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	       const struct packet *packet, const struct forward_outputs *outputs)
{
	struct rte_mbuf *pieces[MOST_FRAGMENTS];
	uint32_t mtu = worker->view->policy.ports[port].mtu;
	uint32_t piece = RTE_MIN(rte_align32prevpow2(mtu - packet->header_len), LARGEST_PIECE);
	int count = rte_ipv4_fragment_copy_nonseg_packet(
		mbuf, pieces, MOST_FRAGMENTS,
		(uint16_t)RTE_MAX(packet->header_len + piece, (uint32_t)RTE_ETHER_MIN_MTU),
		worker->pool);

	if (count < 0) {
		lose(worker, PORT_BIT(port),
		     count == -ENOMEM ? TX_DROP_NO_BUFFER : TX_DROP_TOO_BIG);
		return;
	}
	count_add(&worker->events[EVENT_FRAGMENTED], 1);
	for (int i = 0; i < count; i++) {
		struct rte_ipv4_hdr *header = rte_pktmbuf_mtod(pieces[i], struct rte_ipv4_hdr *);

		header->hdr_checksum = rte_ipv4_cksum(header);
		send_packet(worker, port, pieces[i], IP_V4, outputs);
	}
}

static void
send_copy(struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf,
	  const struct packet *packet, const struct forward_outputs *outputs)
{
	struct rte_mbuf *copy = rte_pktmbuf_alloc(worker->pool);
	uint8_t *to = copy != NULL ? (uint8_t *)rte_pktmbuf_append(copy, packet->len) : NULL;

	if (to == NULL) {
		rte_pktmbuf_free(copy);
		lose(worker, PORT_BIT(port), TX_DROP_NO_BUFFER);
		return;
	}
	for (; mbuf != NULL; mbuf = mbuf->next)
		to = mempcpy(to, rte_pktmbuf_mtod(mbuf, const void *), mbuf->data_len);
	count_add(&worker->events[EVENT_PAYLOAD_COPIED], 1);
	send_shaped(worker, port, copy, packet, outputs);
}

static void
send_shared(struct worker *worker, portset_t ports, struct rte_mbuf *payload,
	    const struct packet *packet, const struct forward_outputs *outputs)
{
	struct rte_mbuf *heads[MAX_PORTS];
	unsigned int count = (unsigned int)__builtin_popcountll(ports);
	unsigned int port;

	if (rte_pktmbuf_alloc_bulk(worker->pool, heads, count) != 0) {
		lose(worker, ports, TX_DROP_NO_BUFFER);
		rte_pktmbuf_free(payload);
		return;
	}
	grow(payload, -packet->header_len);
	for (struct rte_mbuf *segment = payload; segment != NULL; segment = segment->next)
		rte_mbuf_refcnt_set(segment, (uint16_t)count);
	PORTSET_FOREACH(port, ports) {
		struct rte_mbuf *head = heads[--count];

		rte_memcpy(rte_pktmbuf_mtod(head, void *), packet->ip, packet->header_len);
		head->data_len = packet->header_len;
		head->pkt_len = packet->len;
		head->next = payload;
		head->nb_segs = payload->nb_segs + 1;
		send_shaped(worker, port, head, packet, outputs);
	}
}

void
replicate(struct worker *worker, struct rte_mbuf *mbuf, const struct packet *packet,
	  const struct forward_outputs *outputs)
{
	portset_t whole = outputs->ports & ~outputs->fragment;
	portset_t uncopied = whole & worker->view->chaining;
	unsigned int port;

	grow(mbuf, (int)(rte_pktmbuf_mtod(mbuf, uint8_t *) - packet->ip));
	if (mbuf->nb_segs == 1) {
		mbuf->data_len = packet->len;
		mbuf->pkt_len = packet->len;
		/*
		 * If the payload is not worth sharing, one port gets the mbuf itself and the rest
		 * get copies.
		 */
		if (uncopied == 0 || packet->len - packet->header_len <= COPY_LIMIT)
			uncopied = whole & -whole;
	}
	lose(worker, outputs->too_big, TX_DROP_TOO_BIG);
	PORTSET_FOREACH(port, outputs->fragment)
		send_fragments(worker, port, mbuf, packet, outputs);
	PORTSET_FOREACH(port, whole & ~uncopied)
		send_copy(worker, port, mbuf, packet, outputs);
	if (uncopied == 0)
		rte_pktmbuf_free(mbuf);
	else if ((uncopied & (uncopied - 1)) == 0)
		send_shaped(worker, (unsigned int)__builtin_ctzll(uncopied), mbuf, packet, outputs);
	else
		send_shared(worker, uncopied, mbuf, packet, outputs);
}
