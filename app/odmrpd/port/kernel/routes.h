/* SPDX-License-Identifier: BSD-3-Clause */

/* The routes that we give the kernel. Failures are negative errno values. */

#ifndef APP_ODMRPD_PORT_KERNEL_ROUTES_H
#define APP_ODMRPD_PORT_KERNEL_ROUTES_H

#include "lib/packet/addr.h"

#define ROUTES_BLACKHOLE 0 /* in place of an interface's index */

/* Routes all multicast of a family to an interface. An existing route is no failure. */
int routes_add_multicast(int index, enum ip_family family);

/*
 * Routes the `wanted` prefixes of these families (bit N for family N) to an interface. `routed`
 * records them from one call to the next, so that the routes no longer wanted are removed.
 */
int routes_keep(int index, struct prefix_list *routed, const struct prefix_list *wanted,
		unsigned int families);

#endif
