/* SPDX-License-Identifier: BSD-3-Clause */

/* The engine's view of the ports, and what a change to one does to the sessions. */

#ifndef CONTROL_ODMRP_PORTS_H
#define CONTROL_ODMRP_PORTS_H

#include "control/odmrp/engine.h"

/* Works out the engine's sets of ports from those of struct control, and the wire format. */
void ports_read(struct odmrp *odmrp);

#endif
