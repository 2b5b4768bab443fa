/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Groups that every router forwards, with no queries or replies (RFC 6621's Classical Flooding).
 * Such a session starts with its first packet, and ends when its packets have stopped.
 */

#ifndef CONTROL_ODMRP_TABLES_FLOOD_H
#define CONTROL_ODMRP_TABLES_FLOOD_H

#include "control/odmrp/engine/engine.h"

static inline bool
flood_covers(const struct odmrp *odmrp, const struct session_key *key)
{
	return prefix_list_contains(&odmrp->config.flood, &key->group);
}

/* Data came for a flooded group, on a port of either role. */
void flood_start(struct odmrp *odmrp, unsigned int port, const struct session_key *key);

void flood_free(struct session *session);

#endif
