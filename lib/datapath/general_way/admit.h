/* SPDX-License-Identifier: BSD-3-Clause */

/* Judges a data packet on the general way, and then has it forwarded, held or dropped. */

#ifndef LIB_DATAPATH_GENERAL_WAY_ADMIT_H
#define LIB_DATAPATH_GENERAL_WAY_ADMIT_H

#include "lib/datapath/worker/lookup.h"
#include "lib/datapath/worker/worker.h"

/* Both consume the mbuf. The item's session may be a wrong guess, which counts as none. */
void admit_packet(struct worker *worker, unsigned int port, const struct lane_item *item,
		  struct packet packet);

/* For a packet that a Join Query brought, and that datapath_deliver() passed down. */
void admit_piggybacked(struct worker *worker, struct rte_mbuf *mbuf);

#endif
