/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The group-wide mesh (draft-ietf-manet-odmrp-04, 3.1 and 5.2): a forwarder for one source of a
 * group forwards all its sources, so each source's paths stand by for the others'.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_GROUP_MESH_H
#define CONTROL_ODMRP_EXTENSIONS_GROUP_MESH_H

#include "control/odmrp/engine/extension.h"

extern const struct extension_ops group_mesh_extension;

#endif
