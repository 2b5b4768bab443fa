/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Links predicted from positions. Each query carries its sender's position and velocity, and the
 * receiver works out from its own when the two will be out of range.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_POSITION_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_POSITION_H

#include "control/odmrp/engine/extension.h"

extern const struct extension_ops position_extension;

/* How long the link to a query's sender lasts. NAN if that is unknown. */
double position_link_seconds(struct odmrp *odmrp, const struct query_hop *hop);

/* When the router last left the track that its fixes foretold, or lost its fix; 0 if never. */
usec_t position_strayed_at(const struct odmrp *odmrp);

#endif
