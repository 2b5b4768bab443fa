/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Refreshing just before a path breaks (draft-ietf-manet-odmrp-04, 3.7.1 and 5.1.7). Replies carry
 * the earliest break towards the source. A router replies again within a round when it learns of
 * an earlier one: from a second child, a fading signal or a turn of its own.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_REFRESH_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_REFRESH_H

#include "control/odmrp/engine/extension.h"

extern const struct extension_ops refresh_extension;

#endif
