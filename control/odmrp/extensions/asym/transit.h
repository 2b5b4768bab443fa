/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Our part in other routers' loops (ODMRP-ASYM, 9.2.4 and 9.3.3): passing their discoveries and
 * markings on, and forwarding or acting as the summit. asym.c has checked the messages.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_TRANSIT_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_TRANSIT_H

#include "control/odmrp/extensions/asym/state.h"

void transit_discovery(struct asym *asym, const struct odmrp_message *discovery);

/* For a marking whose list starts with us, so that it is our turn to act and pass it on. */
void transit_marking(struct asym *asym, struct neighbor *from, const struct odmrp_message *marking);

#endif
