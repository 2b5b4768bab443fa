/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Links predicted from signal strength (draft-ietf-manet-odmrp-04, 3.7.3): a line is fitted to each
 * neighbour's samples, and the link ends where it meets the threshold. Neighbours go by MAC
 * address, as radios report them, so one series serves both IP families.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_SIGNAL_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_SIGNAL_H

#include "control/odmrp/engine/extension.h"

extern const struct extension_ops signal_extension;

/* How long the link to a neighbour lasts. NAN if that is unknown. */
double signal_link_seconds(const struct odmrp *odmrp, const uint8_t mac[MAC_LEN]);

#endif
