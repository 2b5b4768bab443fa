/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The one list of extensions. A line gives an extension's struct extension_ops, its counters, and
 * its member of struct odmrp_config if it has settings. The extension's header, included here,
 * declares all three, and therefore cannot include config.h or the engine's headers.
 *
 * Extensions are called in the order of the list: a loop is tried before a repair, and the classic
 * format handles a query's data only after every other extension has let the query pass. Their
 * settings are derived in reverse order, so that one can overrule those before it.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_LIST_H
#define CONTROL_ODMRP_EXTENSIONS_LIST_H

#include "control/odmrp/extensions/asym/asym.h"
#include "control/odmrp/extensions/classic/classic.h"
#include "control/odmrp/extensions/clustering/clustering.h"
#include "control/odmrp/extensions/group_mesh.h"
#include "control/odmrp/extensions/mac_retry.h"
#include "control/odmrp/extensions/mobility/mobility.h"
#include "control/odmrp/extensions/repair.h"
#include "control/odmrp/extensions/standby.h"
#include "control/odmrp/extensions/unicast/unicast.h"

/* clang-format off */
#define ODMRP_EXTENSIONS(X) \
	X(asym_extension, ASYM_COUNTERS, struct asym_config asym;) \
	X(repair_extension, REPAIR_COUNTERS, struct repair_config repair;) \
	X(mac_retry_extension, MAC_RETRY_COUNTERS, struct mac_retry_config mac_retry;) \
	X(group_mesh_extension, GROUP_MESH_COUNTERS, struct group_mesh_config group_mesh;) \
	X(mobility_extension, MOBILITY_COUNTERS, struct mobility_config mobility;) \
	X(clustering_extension, CLUSTERING_COUNTERS, struct clustering_config clustering;) \
	X(standby_extension, STANDBY_COUNTERS, /* no settings */) \
	X(unicast_extension, UNICAST_COUNTERS, struct unicast_config unicast;) \
	X(classic_extension, CLASSIC_COUNTERS, struct classic_config classic;)
/* clang-format on */

#endif
