/* SPDX-License-Identifier: BSD-3-Clause */

/* The parts of the daemon whose counters and gauges are shown and exported. */

#ifndef APP_ODMRPD_MONITOR_MONITORED_H
#define APP_ODMRPD_MONITOR_MONITORED_H

#include "app/odmrpd/port/ports.h"
#include "control/router.h"
#include "lib/datapath/datapath.h"

struct monitored {
	const struct router *router;
	const struct datapath *datapath;
	struct ports *ports; /* not const: reading a link's counters first gathers them */
	const uint64_t *command_counters; /* by enum command_counter */
};

#endif
