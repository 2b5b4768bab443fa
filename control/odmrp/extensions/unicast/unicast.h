/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Unicast sessions (draft-ietf-manet-odmrp-04, 3.5). The destination stands in for the group, and
 * its router for the one member, so the mesh is a path: data goes to the child that replied last.
 *
 * Only a reply of the present round counts. It leaves a router that has a next hop in that round,
 * for one that is closer to the source, so next hops never form a loop.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_UNICAST_UNICAST_H
#define CONTROL_ODMRP_EXTENSIONS_UNICAST_UNICAST_H

#include "control/odmrp/engine/neighbor.h"

struct path {
	/* The child. It counts for as long as its port has a branch. */
	struct ip_addr addr;
	uint8_t mac[MAC_LEN];
	uint8_t port;
	uint32_t unanswered; /* at the source: rounds since the last reply */
};

static inline bool
key_is_unicast(const struct session_key *key)
{
	return !ip_addr_is_multicast(&key->group);
}

/* Whether the message can be about a path. Loops and repairs name no next hop for the data. */
bool path_takes_message(const struct odmrp_message *message);

void path_begin_round(struct session *session);
/* At the source, once a round: whether its query is worth sending. */
bool path_wants_query(struct session *session);
void path_set_child(struct session *session, const struct neighbor *child);
struct session_rule path_rule(const struct session *session);

#endif
