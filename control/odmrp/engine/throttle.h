/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Limits the rate of each neighbour's messages. A neighbour's allowance builds up for a refresh
 * interval, since a whole round may come at once. As the allowance runs out, messages for new
 * sessions are refused first, then those for sessions that we neither forward nor deliver. A flood
 * that a parent passes on therefore spares the streams in use.
 */

#ifndef CONTROL_ODMRP_ENGINE_THROTTLE_H
#define CONTROL_ODMRP_ENGINE_THROTTLE_H

#include "control/odmrp/engine/neighbor.h"

/* Charges a message to its sender. Returns false, and counts it, if it must be ignored. */
bool throttle_admit(struct neighbor *from, const struct session_key *key);

#endif
