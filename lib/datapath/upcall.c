/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/upcall.h"

#define SAMPLE_INTERVAL_US 100000

/*
 * The only way into the ODMRP and membership rings. Returns where a frame must go, or NULL.
 *
 * A sender with nothing in a backlog need not wait behind it, where an acknowledgement would grow
 * stale. The express ring empties in one poll, so none of its packets is overtaken by a later one
 * that has joined the backlog.
 */
static struct rte_ring *
choose_ring(struct worker *worker, enum upcall kind, unsigned int port, const uint8_t *src_mac)
{
	struct rte_ring *express = worker->upcalls[UPCALL_EXPRESS];
	struct shares *shares = &worker->shares[kind];
	struct share_owner owner = share_owner_of(port, src_mac);
	unsigned int waiting = rte_ring_count(worker->upcalls[kind]);

	shares_settle(shares, waiting);
	if (waiting >= BURST && shares->by_sender[owner.sender] == 0 &&
	    rte_ring_count(express) < BURST)
		return express;
	return shares_admit(shares, owner) ? worker->upcalls[kind] : NULL;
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
	/* No one is refused while the ring is half empty. */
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
