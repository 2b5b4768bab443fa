/* SPDX-License-Identifier: BSD-3-Clause */

/* A router's role, from what its neighbours have declared (draft-yi-manet-pc-00, 5.4 and 5.5). */

#ifndef CONTROL_ODMRP_EXTENSIONS_CLUSTERING_ROLE_H
#define CONTROL_ODMRP_EXTENSIONS_CLUSTERING_ROLE_H

#include "control/odmrp/message.h"

#define CLUSTER_MAX_PEERS 128

struct cluster_peer {
	struct ip_addr addr;
	struct cluster_claim claim;
	usec_t expires;
};

/* The heads and gateways that a router hears in one family. Ordinary neighbours decide nothing. */
struct cluster {
	struct cluster_peer self; /* as last declared */
	unsigned int peer_count;
	struct cluster_peer peers[CLUSTER_MAX_PEERS];
};

/*
 * The role to declare next. The first router to declare a role keeps it; in a tie, the lower
 * address wins.
 */
struct cluster_claim cluster_choose_role(const struct cluster *cluster);

bool cluster_claims_equal(const struct cluster_claim *a, const struct cluster_claim *b);

#endif
