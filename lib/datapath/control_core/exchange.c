/* SPDX-License-Identifier: BSD-3-Clause */

/* The control core's end of the rings: what the workers pass up, and what it sends through them. */

#include "lib/datapath/frame.h"
#include "lib/datapath/worker/worker.h"

int
datapath_event_fd(const struct datapath *datapath)
{
	return datapath->bell.fd;
}

static void
deliver_packets(struct datapath *datapath, struct rte_ring **rings, enum upcall kind,
		const struct datapath_handlers *handlers, void *context)
{
	struct rte_mbuf *frames[BURST];
	unsigned int count = rte_ring_sc_dequeue_burst(rings[kind], (void **)frames, BURST, NULL);

	for (unsigned int i = 0; i < count; i++) {
		const struct rte_mbuf *mbuf = frames[i];
		const uint8_t *frame = rte_pktmbuf_read(mbuf, 0, mbuf->pkt_len, datapath->scratch);
		const uint8_t *packet = frame + mbuf->l2_len;
		size_t len = mbuf->pkt_len - mbuf->l2_len;

		if (kind == UPCALL_UNICAST) {
			struct unicast_cause cause;

			memcpy(&cause, &mbuf->hash, sizeof(cause));
			handlers->unicast_packet(context, mbuf->port, frame + ETHER_SRC, packet,
						 len, cause);
		} else if (mbuf->l2_len == 0) {
			/* See upcall_first_packet(). */
			struct session_key key = session_key_from_wire(IP_V4, packet + IPV4_SRC);

			handlers->first_packet(context, mbuf->port, &key, packet, len);
		} else {
			handlers->control_packet(context, mbuf->port, frame + ETHER_SRC, packet,
						 len);
		}
	}
	rte_pktmbuf_free_bulk(frames, count);
}

/* struct notice says what each verdict means here. */
static void
deliver_notices(struct rte_ring *ring, const struct datapath_handlers *handlers, void *context)
{
	struct notice notices[BURST];
	unsigned int count =
		rte_ring_sc_dequeue_burst_elem(ring, notices, sizeof(*notices), BURST, NULL);

	for (unsigned int i = 0; i < count; i++) {
		const struct notice *notice = &notices[i];

		if (notice->verdict == VERDICT_NEEDS_RULE)
			handlers->first_packet(context, notice->port, &notice->key, NULL, 0);
		else if (notice->verdict == VERDICT_FORWARD)
			handlers->too_big(context, notice->port, &notice->key);
		else
			handlers->refused(context, notice->port, &notice->key, notice->verdict);
	}
}

static bool
has_upcalls(const struct datapath *datapath)
{
	for (unsigned int i = 0; i < datapath->worker_count; i++)
		for (unsigned int kind = 0; kind < UPCALL_KINDS; kind++)
			if (!rte_ring_empty(datapath->workers[i]->upcalls[kind]))
				return true;
	return false;
}

bool
datapath_poll(struct datapath *datapath, const struct datapath_handlers *handlers, void *context)
{
	doorbell_silence(&datapath->bell);
	for (unsigned int i = 0; i < datapath->worker_count; i++) {
		struct rte_ring **rings = datapath->workers[i]->upcalls;

		deliver_packets(datapath, rings, UPCALL_EXPRESS, handlers, context);
		deliver_packets(datapath, rings, UPCALL_ODMRP, handlers, context);
		deliver_packets(datapath, rings, UPCALL_MEMBERSHIP, handlers, context);
		deliver_packets(datapath, rings, UPCALL_UNICAST, handlers, context);
		deliver_notices(rings[UPCALL_NOTICE], handlers, context);
	}
	plans_reclaim(&datapath->plans);
	doorbell_arm(&datapath->bell);
	if (!has_upcalls(datapath))
		return false;
	doorbell_ring(&datapath->bell);
	return true;
}

static int
unsent(struct datapath *datapath, unsigned int port, enum tx_drop reason, int error)
{
	datapath->unsent[port].tx_drops[reason]++;
	return -error;
}

/*
 * Copies a packet into a frame with the Ethernet header of `port`, and queues it for a worker with
 * `label` as its mbuf->port.
 */
static int
pass_down(struct worker *worker, unsigned int port, unsigned int label,
	  const uint8_t dst_mac[MAC_LEN], uint16_t type, const uint8_t *packet, size_t len)
{
	struct datapath *datapath = worker->datapath;
	const struct view *view = atomic_load_explicit(&datapath->view, memory_order_relaxed);
	struct rte_mbuf *mbuf = frame_copy_in(view->pools[worker->id], packet, (uint32_t)len);
	uint8_t *ip;

	if (mbuf == NULL)
		return unsent(datapath, port, TX_DROP_NO_BUFFER, ENOBUFS);

	ip = rte_pktmbuf_mtod(mbuf, uint8_t *);
	memcpy(framing_write(&view->framing[port], IP_V4, ip), dst_mac, MAC_LEN);
	put_be16(ip - sizeof(type), type);
	rte_pktmbuf_prepend(mbuf, view->framing[port].len);
	mbuf->l2_len = view->framing[port].len;
	mbuf->port = (uint16_t)label;
	if (rte_ring_sp_enqueue(worker->to_transmit[worker->id], mbuf) != 0) {
		rte_pktmbuf_free(mbuf);
		return unsent(datapath, port, TX_DROP_FULL, ENOBUFS);
	}
	doorbell_ring(&worker->bell);
	return 0;
}

static int
send_frame(struct datapath *datapath, unsigned int port, const uint8_t dst_mac[MAC_LEN],
	   uint16_t type, const uint8_t *packet, size_t len)
{
	const struct view *view = atomic_load_explicit(&datapath->view, memory_order_relaxed);
	const struct forward_port *out;
	struct worker *worker;

	if (port >= MAX_PORTS || len == 0)
		return -EINVAL;
	out = &view->policy.ports[port];
	if (!out->up || !datapath->running)
		return unsent(datapath, port, TX_DROP_PORT_DOWN, ENETDOWN);
	if (len > out->mtu)
		return unsent(datapath, port, TX_DROP_TOO_BIG, EMSGSIZE);
	worker = datapath->workers[view_queue_worker(
		out->link, 0, view->links[out->link].link.tx_queues, datapath->worker_count)];
	return pass_down(worker, port, port, dst_mac, type, packet, len);
}

int
datapath_deliver(struct datapath *datapath, unsigned int port, const uint8_t *packet, size_t len)
{
	unsigned int owner =
		rss_worker(&datapath->rss, packet + IPV4_SRC, 2 * ip_family_len(IP_V4));
	struct ip_addr group = ip_addr_from_wire(IP_V4, packet + IPV4_DST);
	uint8_t mac[MAC_LEN];

	if (!datapath->running)
		return unsent(datapath, port, TX_DROP_PORT_DOWN, ENETDOWN);
	ip_group_mac(&group, mac);
	return pass_down(datapath->workers[owner], port, PIGGYBACK_PORTS + port, mac,
			 ETHER_TYPE_IPV4, packet, len);
}

int
datapath_send(struct datapath *datapath, unsigned int port, const uint8_t dst_mac[MAC_LEN],
	      const uint8_t *packet, size_t len)
{
	uint16_t type = len > 0 && packet[0] >> 4 == 4 ? ETHER_TYPE_IPV4 : ETHER_TYPE_IPV6;

	return send_frame(datapath, port, dst_mac, type, packet, len);
}

int
datapath_send_arp(struct datapath *datapath, unsigned int port, const uint8_t dst_mac[MAC_LEN],
		  const uint8_t *message, size_t len)
{
	return send_frame(datapath, port, dst_mac, ETHER_TYPE_ARP, message, len);
}
