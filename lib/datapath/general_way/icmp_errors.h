/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * ICMP errors for unicast that cannot go on. The control core writes the error and sends it to
 * where the packet came from. No session exists for the error, so each router on the way finds the
 * session that it quotes, and passes it to where that session's packets last came from.
 */

#ifndef LIB_DATAPATH_GENERAL_WAY_ICMP_ERRORS_H
#define LIB_DATAPATH_GENERAL_WAY_ICMP_ERRORS_H

#include "lib/datapath/worker/worker.h"

/*
 * Drops a unicast packet, and has the control core send any error that is owed. A packet that is
 * itself an error on its way back is passed on instead. Consumes the mbuf.
 */
void icmp_errors_drop(struct worker *worker, unsigned int port, struct rte_mbuf *mbuf,
		      const struct packet *packet, struct unicast_cause cause);

/* Remembers where a session's frame came from, which is where errors about it go. */
void icmp_errors_note_arrival(struct session_entry *session, unsigned int port,
			      const struct rte_mbuf *mbuf);

#endif
