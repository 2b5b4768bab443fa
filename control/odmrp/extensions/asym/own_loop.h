/* SPDX-License-Identifier: BSD-3-Clause */

/* Our own loops: finding one, marking it in each round, and giving it up. */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_OWN_LOOP_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_OWN_LOOP_H

#include "control/odmrp/extensions/asym/state.h"

/*
 * For a reply that no parent acknowledged: marks the session's loop, or starts looking for one.
 * Returns false if it could do neither.
 */
bool loop_seek(struct asym *asym, struct session *session);

/*
 * Marks the session's loop in place of a reply, if the loop was made because the present next hop
 * does not hear us. Returns whether it is such a loop.
 */
bool loop_reuse(struct asym *asym, struct session *session);

void loop_discovery_returned(struct asym *asym, const struct odmrp_message *discovery);

/* For a marking whose list starts with us. Returns false if it is another router's marking. */
bool loop_marking_returned(struct asym *asym, const struct odmrp_message *marking);

void loops_clear(struct asym *asym);

#endif
