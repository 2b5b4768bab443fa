/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Join Queries that we receive (base draft, 10.1). The first query with a new sequence number opens
 * a round, and its copies from other neighbours offer further parents. Once a parent is chosen, we
 * relay its query, and reply if we have members.
 */

#ifndef CONTROL_ODMRP_ROUNDS_QUERY_H
#define CONTROL_ODMRP_ROUNDS_QUERY_H

#include "control/odmrp/engine/neighbor.h"

void query_receive(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *query);

#endif
