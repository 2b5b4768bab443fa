/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * When the path from the source to this router breaks (draft-ietf-manet-odmrp-04, 3.7.2 and 5.1.3).
 * A link that cannot be predicted is taken to last just long enough for the fixed refresh interval.
 * Such a link therefore loses to a stable one, beats one that is about to break, and needs no
 * special case.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_PATH_LIFETIME_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_PATH_LIFETIME_H

#include "control/odmrp/tables/session.h"

/* Chooses the most stable parent, and tells the next routers how long its path lasts. */
extern const struct extension_ops path_lifetime_extension;

/* The time that stands for "not predicted" in this round. */
usec_t path_unknown(const struct session *session);

/* When the path through the present next hop breaks, given all that we have learnt this round. */
usec_t path_breaks(struct session *session);

/*
 * Convert between the time of a break and the time left until it. Messages carry the second, so
 * routers need no common clock.
 */
usec_t path_read(const struct session *session, const struct lifetime *lifetime);
struct lifetime path_write(const struct session *session, usec_t breaks);

#endif
