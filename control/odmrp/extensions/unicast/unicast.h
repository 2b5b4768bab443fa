/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Unicast sessions (draft-ietf-manet-odmrp-04, 3.5), as a kind of session. The destination stands
 * in for the group, and its router for the one member, so the mesh is a path: data goes to the
 * child that replied last.
 *
 * Only a reply of the present round counts. Such a reply comes from a router that has a next hop in
 * that round, and goes to one that is closer to the source, so next hops never form a loop.
 *
 * control/adjacency finds the destinations on the host ports.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_UNICAST_UNICAST_H
#define CONTROL_ODMRP_EXTENSIONS_UNICAST_UNICAST_H

#include "lib/packet/addr.h"

struct unicast_config {
	struct prefix_list prefixes; /* protocol.unicast: the destinations that are routed */
	uint32_t max_hosts;
};

/* clang-format off */
#define UNICAST_COUNTERS(X) \
	X(ODMRP_QUERIES_WITHHELD, "queries_withheld", "Join Queries left out because a unicast destination does not answer") \
	X(ODMRP_NEXT_HOP_CHANGES, "next_hop_changes", "Times that a unicast session moved to another next hop")
/* clang-format on */

extern const struct extension_ops unicast_extension;

#endif
