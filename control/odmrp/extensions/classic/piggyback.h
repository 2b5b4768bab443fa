/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Data that rides on a Join Query, in the classic format (draft-ietf-manet-odmrp-04, 3.1). At each
 * router the data path checks the packet as it would any other, and hands it to the members.
 *
 * This extension is always enabled, because queries with data may still be waiting when the wire
 * format is changed.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_CLASSIC_PIGGYBACK_H
#define CONTROL_ODMRP_EXTENSIONS_CLASSIC_PIGGYBACK_H

#include "control/odmrp/engine/extension.h"

extern const struct extension_ops piggyback_extension;

#endif
