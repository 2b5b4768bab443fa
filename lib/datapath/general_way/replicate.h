/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * One packet to many ports. Each port gets headers of its own, and all share the payload by
 * reference. Only small packets are copied, and those for a link that takes no chained buffers.
 */

#ifndef LIB_DATAPATH_GENERAL_WAY_REPLICATE_H
#define LIB_DATAPATH_GENERAL_WAY_REPLICATE_H

#include "lib/datapath/worker/worker.h"

/* Consumes the mbuf. A copy that cannot be made is counted under its port. */
void replicate(struct worker *worker, struct rte_mbuf *mbuf, const struct packet *packet,
	       const struct forward_outputs *outputs);

#endif
