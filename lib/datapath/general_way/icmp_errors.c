/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/general_way/icmp_errors.h"

#include "lib/datapath/general_way/replicate.h"
#include "lib/datapath/worker/outcome.h"
#include "lib/datapath/worker/upcall.h"
#include "lib/forward/unicast.h"

/* The rate and burst of errors for each of the ERROR_SLOTS, which sessions share by their hash. */
#define ERROR_INTERVAL_US UINT64_C(50000)
#define ERROR_BURST 20

/* Where a session's packets came from. It is one word, so that any worker can read it whole. */
union way_back {
	uint64_t word;
	struct {
		uint8_t mac[MAC_LEN];
		uint8_t port;
		uint8_t known;
	};
};

void
icmp_errors_note_arrival(struct session_entry *session, unsigned int port,
			 const struct rte_mbuf *mbuf)
{
	union way_back way = {.port = (uint8_t)port, .known = 1};

	memcpy(way.mac, rte_pktmbuf_mtod(mbuf, const uint8_t *) + ETHER_SRC, MAC_LEN);
	count_set(&session->way_back, way.word);
}

static bool
pass_error_back(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
		const struct packet *packet)
{
	struct forward_plan plan = {0};
	struct forward_outputs outputs;
	const struct session_entry *session;
	struct session_key subject;
	union way_back way;

	if (packet_ttl(packet) <= 1 || !unicast_error_subject(packet, &subject))
		return false;
	session = session_table_find(&worker->datapath->table, &subject);
	if (session == NULL || session_plan(session) == NULL)
		return false;
	way.word = count_read(&session->way_back);
	if (!way.known || !worker->view->policy.ports[way.port].up)
		return false;
	plan.out = PORT_BIT(way.port);
	plan.narrowest = worker->view->policy.ports[way.port].mtu;
	memcpy(plan.rule.next_hop, way.mac, MAC_LEN);
	if (unicast_forward(packet, &plan, &outputs) != VERDICT_FORWARD)
		return false;
	worker_count(worker, port, mbuf, VERDICT_FORWARD, outputs.ports);
	replicate(worker, mbuf, packet, &outputs);
	return true;
}

/* A token bucket, kept as the time at which it is full again (RFC 4443, 2.4). */
static bool
may_send_error(struct worker *worker, const struct packet *packet)
{
	uint64_t hash = packet_session_hash(&worker->dpd.seed, packet);
	uint64_t *full_at = &worker->errors_full_at_us[hash % ERROR_SLOTS];
	uint64_t next = RTE_MAX(*full_at, worker->now_us) + ERROR_INTERVAL_US;

	if (next > worker->now_us + ERROR_BURST * ERROR_INTERVAL_US)
		return false;
	*full_at = next;
	return true;
}

static bool
ask_for_error(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
	      const struct packet *packet, struct unicast_cause cause)
{
	if (!unicast_owes_error(packet, cause.verdict))
		return false;
	if (may_send_error(worker, packet) && upcall_unicast(worker, port, mbuf, packet->ip, cause))
		return true;
	count_add(&worker->events[EVENT_ERROR_LIMITED], 1);
	return false;
}

void
icmp_errors_drop(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
		 const struct packet *packet, struct unicast_cause cause)
{
	if (cause.verdict == DROP_NO_ROUTE && worker->view->policy.ports[port].role == PORT_MESH &&
	    pass_error_back(worker, port, mbuf, packet))
		return;
	worker_count(worker, port, mbuf, cause.verdict, 0);
	if (!ask_for_error(worker, port, mbuf, packet, cause))
		rte_pktmbuf_free(mbuf);
}
