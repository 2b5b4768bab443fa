/* SPDX-License-Identifier: BSD-3-Clause */

/* The loop messages that were passed on lately, so that their copies are not. */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_HISTORY_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_HISTORY_H

#include "control/odmrp/extensions/asym/state.h"

struct history_key {
	struct session_key session;
	struct ip_addr originator;
	uint32_t number;
	uint32_t remaining; /* a marking's list length; 0 for a discovery */
};

/* Returns false for a copy, and when there is no room to remember the message. */
bool history_add(struct asym *asym, const struct history_key *key, usec_t lifetime);

void history_clear(struct asym *asym);

#endif
