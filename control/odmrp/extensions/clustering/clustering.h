/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Passive clustering (draft-ietf-manet-odmrp-04, 3.8 and 5.1.4; draft-yi-manet-pc-00). Each Join
 * Query declares its sender's role, and ordinary routers do not relay. Each IP family has clusters
 * of its own.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_CLUSTERING_CLUSTERING_H
#define CONTROL_ODMRP_EXTENSIONS_CLUSTERING_CLUSTERING_H

#include "control/odmrp/engine/extension.h"
#include "control/odmrp/extensions/clustering/role.h"

extern const struct extension_ops clustering_extension;

/* NULL if the router takes no part. Entries that have expired may still be listed. */
const struct cluster *odmrp_cluster(const struct odmrp *odmrp, enum ip_family family);

/* Lower-case words, for output. */
const char *odmrp_cluster_role_name(enum cluster_role role);

#endif
