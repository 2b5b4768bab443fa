/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/worker/upcall.h"

#include "lib/datapath/worker/outcome.h"

#define SAMPLE_INTERVAL_US 100000

/*
 * Picks the ring for an ODMRP or membership frame, or returns NULL if its sender is over its quota.
 * All such frames must come through here, or the quota's accounts go wrong.
 *
 * Behind a long queue an acknowledgement would grow stale, so a sender with nothing in that queue
 * may use the express ring. The control core empties that ring first and whole, so each sender's
 * packets stay in order.
 */
static struct rte_ring *
choose_ring(struct worker *worker, enum upcall kind, unsigned int port, const uint8_t *src_mac)
{
	struct rte_ring *express = worker->upcalls[UPCALL_EXPRESS];
	struct ring_quota *quota = &worker->quotas[kind];
	struct quota_user user = quota_user_of(port, src_mac);
	unsigned int waiting = rte_ring_count(worker->upcalls[kind]);

	quota_settle(quota, waiting);
	if (waiting >= BURST && quota->by_sender[user.sender] == 0 &&
	    rte_ring_count(express) < BURST)
		return express;
	return quota_admit(quota, user) ? worker->upcalls[kind] : NULL;
}

void
upcall_control(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	       const struct packet *packet)
{
	bool odmrp = worker->view->policy.ports[port].role == PORT_MESH &&
		     packet->protocol == IPPROTO_UDP;
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	struct rte_ring *ring = choose_ring(worker, odmrp ? UPCALL_ODMRP : UPCALL_MEMBERSHIP, port,
					    frame + ETHER_SRC);

	if (ring == NULL) {
		worker_drop(worker, port, mbuf, DROP_CONTROL_FULL);
		return;
	}
	mbuf->port = (uint16_t)port;
	mbuf->l2_len = (uint8_t)(packet->ip - frame);
	rte_ring_sp_enqueue(ring, mbuf);
	count_add(&worker->traffic[port].verdicts[VERDICT_CONTROL], 1);
	worker->upcalled = true;
}

/* The copy has no Ethernet header, which tells it from a control packet. */
bool
upcall_first_packet(struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf,
		    const struct packet *packet)
{
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	struct rte_mbuf *copy;

	if (rte_ring_count(worker->upcalls[UPCALL_MEMBERSHIP]) >= CONTROL_RING_SIZE / 2)
		return false;
	copy = rte_pktmbuf_copy(mbuf, worker->pool, (uint32_t)(packet->ip - frame), packet->len);
	if (copy == NULL)
		return false;
	copy->port = (uint16_t)port;
	copy->l2_len = 0;
	/* choose_ring() cannot fail: no quota applies while the ring is half empty. */
	rte_ring_sp_enqueue(choose_ring(worker, UPCALL_MEMBERSHIP, port, frame + ETHER_SRC), copy);
	worker->upcalled = true;
	return true;
}

bool
upcall_unicast(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	       const uint8_t *packet, struct unicast_cause cause)
{
	mbuf->port = (uint16_t)port;
	mbuf->l2_len = (uint8_t)(packet - rte_pktmbuf_mtod(mbuf, uint8_t *));
	memcpy(&mbuf->hash, &cause, sizeof(cause));
	if (rte_ring_sp_enqueue(worker->upcalls[UPCALL_UNICAST], mbuf) != 0)
		return false;
	worker->upcalled = true;
	return true;
}

bool
upcall_notice(struct worker *worker, unsigned int port, const struct session_key *key,
	      enum verdict verdict)
{
	struct notice notice = {*key, (uint16_t)port, (uint16_t)verdict};

	if (rte_ring_sp_enqueue_elem(worker->upcalls[UPCALL_NOTICE], &notice, sizeof(notice))) {
		count_add(&worker->events[EVENT_NOTICE_FULL], 1);
		return false;
	}
	worker->upcalled = true;
	return true;
}

void
upcall_sample(struct worker *worker, unsigned int port, const struct packet *packet,
	      enum verdict verdict)
{
	struct session_key key;

	if (worker->now_us < worker->sample_at_us[verdict])
		return;
	worker->sample_at_us[verdict] = worker->now_us + SAMPLE_INTERVAL_US;
	key = packet_key(packet);
	upcall_notice(worker, port, &key, verdict);
}
