/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Straight movement over a spherical Earth. The sums are done with vectors from its centre, so
 * they need no common origin, and the date line and the poles are places like any other.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_MOTION_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_MOTION_H

#include "control/odmrp/message.h"

/* One router as another sees it. */
struct separation {
	double distance_m;
	double speed_mps;
	double opening_mps; /* the part of the speed that adds to the distance */
};

/* Where a router is after following its great circle for this many seconds. */
struct motion motion_after(const struct motion *motion, double seconds);

struct separation motion_separation(const struct motion *a, const struct motion *b);

/*
 * Seconds until two routers are out of range (draft-ietf-manet-odmrp-04, 3.7.1): INFINITY at equal
 * velocities. If they already are, 0 while they part, and otherwise NAN, since the range then says
 * nothing of this link.
 */
double motion_time_in_range(const struct separation *separation, double range_m);

#endif
