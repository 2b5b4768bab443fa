/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The group-wide mesh (draft-ietf-manet-odmrp-04, 3.1 and 5.2): a forwarder for one source of a
 * group forwards all its sources, so each source's paths stand by for the others'.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_GROUP_MESH_H
#define CONTROL_ODMRP_EXTENSIONS_GROUP_MESH_H

#include <stdbool.h>

struct group_mesh_config {
	bool enabled; /* protocol.group_mesh */
};

/* clang-format off */
#define GROUP_MESH_COUNTERS(X) \
	X(ODMRP_GROUP_MESH_JOINS, "group_mesh_joins", "Times that this router began to forward a whole group")
/* clang-format on */

extern const struct extension_ops group_mesh_extension;

#endif
