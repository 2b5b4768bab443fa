/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Data that rides on a Join Query, in the classic format (draft-ietf-manet-odmrp-04, 3.1). The
 * data path judges it at each router, as it would any packet, and hands it to the members.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_CLASSIC_PIGGYBACK_H
#define CONTROL_ODMRP_EXTENSIONS_CLASSIC_PIGGYBACK_H

#include "control/odmrp/engine/engine.h"

/*
 * Puts a held session's first packet on its first query, if it fits and may enter the mesh.
 * Returns whether it did. The query's data then lasts until the next call in this file.
 */
bool piggyback_load(struct session *session, struct odmrp_message *query,
		    const struct piggyback *first);

/* Whether routers that had a packet so long ago would still know a copy of it. */
bool piggyback_may_repeat(usec_t age);

/* For the query that began a round. */
void piggyback_deliver(const struct session *session, unsigned int port,
		       const struct join_query *query);

/* Readies the data of a query that came from `port` for the next hop, or drops it. */
void piggyback_relay(struct odmrp *odmrp, unsigned int port, struct join_query *query);

#endif
