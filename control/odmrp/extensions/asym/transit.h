/* SPDX-License-Identifier: BSD-3-Clause */

/* Our part in other routers' loops (ODMRP-ASYM, 9.2.4 and 9.3.3). The messages are valid. */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_TRANSIT_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_TRANSIT_H

#include "control/odmrp/extensions/asym/state.h"

void transit_discovery(struct asym *asym, const struct odmrp_message *discovery);

/* For a marking whose list we head. */
void transit_marking(struct asym *asym, struct neighbor *from, const struct odmrp_message *marking);

#endif
