/* SPDX-License-Identifier: BSD-3-Clause */

/* Join Queries from neighbours (base draft, 10.1): opening a round, choosing, relaying. */

#ifndef CONTROL_ODMRP_ROUNDS_QUERY_H
#define CONTROL_ODMRP_ROUNDS_QUERY_H

#include "control/odmrp/engine/neighbor.h"

void query_receive(struct odmrp *odmrp, struct neighbor *from, const struct odmrp_message *query);

#endif
