/* SPDX-License-Identifier: BSD-3-Clause */

/* The router's own fix, sent with each query, and the links that fixes predict. */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_POSITION_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_POSITION_H

#include "control/odmrp/engine/extension.h"

extern const struct extension_ops position_extension;

/* How long the link to a query's sender lasts. NAN if that is unknown. */
double position_link_seconds(struct odmrp *odmrp, const struct query_hop *hop);

/* When the router last left the track that its fixes foretold, or lost its fix; 0 if never. */
usec_t position_strayed_at(const struct odmrp *odmrp);

#endif
