/* SPDX-License-Identifier: BSD-3-Clause */

/* A worker's end of its rings to the control core. control_core/exchange.c has the other end. */

#ifndef LIB_DATAPATH_WORKER_UPCALL_H
#define LIB_DATAPATH_WORKER_UPCALL_H

#include "lib/datapath/worker/worker.h"

/* Passes ODMRP, IGMP or MLD up, or drops it for lack of room. */
void upcall_control(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
		    const struct packet *packet);

/* These three return false if there is no room. */
bool upcall_notice(struct worker *worker, unsigned int port, const struct session_key *key,
		   enum verdict verdict);
/* Asks for a rule with a copy of the packet, and leaves the mbuf to the caller. */
bool upcall_first_packet(struct worker *worker, unsigned int port, const struct rte_mbuf *mbuf,
			 const struct packet *packet);
/* Passes up the frame in which `packet` starts. */
bool upcall_unicast(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
		    const uint8_t *packet, struct unicast_cause cause);

/* Reports a packet for the log, unless one with this verdict was reported in the last 100 ms. */
void upcall_sample(struct worker *worker, unsigned int port, const struct packet *packet,
		   enum verdict verdict);

#endif
