/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Passive clustering (draft-ietf-manet-odmrp-04, 3.8 and 5.1.4; draft-yi-manet-pc-00). Each Join
 * Query declares its sender's role, and ordinary routers do not relay. Each IP family has clusters
 * of its own.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_CLUSTERING_CLUSTERING_H
#define CONTROL_ODMRP_EXTENSIONS_CLUSTERING_CLUSTERING_H

#include "control/odmrp/extensions/clustering/role.h"

struct odmrp;

struct clustering_config {
	bool enabled;
	uint32_t timeout_ms; /* follows from the refresh interval when 0 */
	uint32_t full_flood_rounds;
};

/* clang-format off */
#define CLUSTERING_COUNTERS(X) \
	X(ODMRP_QUERIES_SUPPRESSED, "queries_suppressed", "Join Queries not passed on because this router is ordinary") \
	X(ODMRP_ORDINARY_RELAYS, "queries_relayed_ordinary", "Join Queries passed on though ordinary: in a full flood, or as a forwarder") \
	X(ODMRP_ROLE_CHANGES, "cluster_role_changes", "Times that this router declared another role") \
	X(ODMRP_CLUSTER_LIMIT, "cluster_limit", "Declarations ignored because 128 heads and gateways were known")
/* clang-format on */

extern const struct extension_ops clustering_extension;

/* NULL if the router takes no part. Entries that have expired may still be listed. */
const struct cluster *odmrp_cluster(const struct odmrp *odmrp, enum ip_family family);

/* Lower-case words, for output. */
const char *odmrp_cluster_role_name(enum cluster_role role);

#endif
