/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/classify.h"

#include <rte_ip.h>

#include "lib/datapath/general_way/admit.h"
#include "lib/datapath/general_way/icmp_errors.h"
#include "lib/datapath/worker/outcome.h"
#include "lib/datapath/worker/upcall.h"
#include "lib/forward/unicast.h"

/* Cuts the link's padding off. `len` is not more than the frame has. */
static void
trim(struct rte_mbuf *mbuf, uint32_t len)
{
	struct rte_mbuf *last = mbuf;

	mbuf->pkt_len = len;
	mbuf->nb_segs = 1;
	while (len > last->data_len) {
		len -= last->data_len;
		last = last->next;
		mbuf->nb_segs++;
	}
	last->data_len = (uint16_t)len;
	rte_pktmbuf_free(last->next);
	last->next = NULL;
}

/*
 * Checks the Ethernet header and parses the rest. A frame that is not IP yields a packet of length
 * 0.
 */
static enum verdict
parse_frame(const struct view *view, unsigned int port, struct rte_mbuf *mbuf,
	    struct packet *packet)
{
	uint8_t *frame = rte_pktmbuf_mtod(mbuf, uint8_t *);
	unsigned int at;
	uint16_t type;
	enum verdict verdict;

	if (mbuf->data_len < ETHER_HEADER_LEN + VLAN_TAG_LEN)
		return DROP_MALFORMED;
	if (ether_vlan(frame) != view->policy.ports[port].vlan)
		return DROP_UNKNOWN_VLAN;
	if (view_is_own_mac(view, frame + ETHER_SRC))
		return DROP_REFLECTED;
	at = ether_header_len(frame);
	type = get_be16(frame + at - 2);
	if (type != ETHER_TYPE_IPV4 && type != ETHER_TYPE_IPV6) {
		*packet = (struct packet){.ip = frame + at};
		return DROP_NOT_MULTICAST;
	}
	if (mbuf->data_len == at || frame[at] >> 4 != (type == ETHER_TYPE_IPV4 ? 4 : 6))
		return DROP_MALFORMED;
	verdict = packet_parse(packet, frame + at, mbuf->data_len - at, mbuf->pkt_len - at);
	if (verdict < VERDICT_FIRST_DROP)
		trim(mbuf, at + packet->len);
	return verdict;
}

void
finish_checksum(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf)
{
	struct packet packet;
	uint8_t *udp;
	uint16_t sum;

	if (parse_frame(worker->view, port, mbuf, &packet) >= VERDICT_FIRST_DROP ||
	    !packet_checksum_unfinished(&packet))
		return;
	udp = packet.ip + packet.transport;
	if (rte_raw_cksum_mbuf(mbuf, (uint32_t)(udp - rte_pktmbuf_mtod(mbuf, uint8_t *)),
			       packet.len - packet.transport, &sum) != 0)
		return;
	/*
	 * A finished checksum can equal the pseudo-header's sum by chance, and then comes out
	 * unchanged.
	 */
	store16(udp + UDP_CHECKSUM, sum == UINT16_MAX ? UINT16_MAX : (uint16_t)~sum);
	count_add(&worker->events[EVENT_CHECKSUM_FINISHED], 1);
}

/* Finds the session of a data packet, which may hand it to another worker, and has it judged. */
static void
pass_on(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	const struct packet *packet)
{
	enum ip_family family = packet_family(packet);
	struct session_entry *guess =
		hints_guess(&worker->hints, packet_session_hash(&worker->dpd.seed, packet),
			    hint_match_portable);
	struct lane lane;

	lane.items[0] = (struct lane_item){.mbuf = mbuf, .ip = packet->ip, .session = guess};
	lane.count = 1;
	if (session_plan(guess) == NULL ||
	    !item_is_verified(lane.items, family, worker_mark(worker, family)))
		lookup_lane(worker, port, &lane, family);
	if (lane.count > 0)
		admit_packet(worker, port, lane.items, *packet);
}

/* While unicast is routed, takes a second look at a frame that is not routable multicast. */
static void
classify_unicast(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
		 const struct packet *packet)
{
	const uint8_t *frame = rte_pktmbuf_mtod(mbuf, const uint8_t *);
	struct unicast_cause cause = {
		.verdict = VERDICT_CONTROL,
		.is_arp = get_be16(packet->ip - 2) == ETHER_TYPE_ARP,
	};

	if (packet->len != 0) {
		trim(mbuf, (uint32_t)(packet->ip - frame) + packet->len);
		cause.verdict = unicast_classify(&worker->view->policy, port, frame, packet);
	} else if (!cause.is_arp) {
		cause.verdict = DROP_NOT_MULTICAST;
	}
	if (cause.verdict == VERDICT_FORWARD)
		pass_on(worker, port, mbuf, packet);
	else if (cause.verdict == DROP_NO_ROUTE)
		icmp_errors_drop(worker, port, mbuf, packet, cause);
	else if (cause.verdict != VERDICT_CONTROL)
		worker_drop(worker, port, mbuf, cause.verdict);
	else if (upcall_unicast(worker, port, mbuf, packet->ip, cause))
		count_add(&worker->traffic[port].verdicts[VERDICT_CONTROL], 1);
	else
		worker_drop(worker, port, mbuf, DROP_CONTROL_FULL);
}

void
classify_frame(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf)
{
	struct packet packet;
	enum verdict verdict = parse_frame(worker->view, port, mbuf, &packet);

	if (verdict == VERDICT_FORWARD)
		pass_on(worker, port, mbuf, &packet);
	else if (verdict == VERDICT_CONTROL)
		upcall_control(worker, port, mbuf, &packet);
	else if ((verdict == DROP_NOT_MULTICAST || verdict == DROP_LINK_LOCAL) &&
		 worker->view->policy.unicast.count != 0)
		classify_unicast(worker, port, mbuf, &packet);
	else
		worker_drop(worker, port, mbuf, verdict);
}
