/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The protocols in control/ do no I/O, so this module does it for them, through the workers.
 * Downwards go control packets to send and session rules; upwards come received control packets,
 * the first packets of new streams, and samples of refused ones. For the control core.
 */

#ifndef APP_ODMRPD_CONTROL_IO_H
#define APP_ODMRPD_CONTROL_IO_H

#include "app/odmrpd/monitor/refusals.h"
#include "app/odmrpd/port/ports.h"
#include "control/router.h"
#include "lib/datapath/datapath.h"

/* Where the workers' reports come from, and who receives them. */
struct control_io {
	struct datapath *datapath;
	struct router *router;
	const struct ports *ports;
	struct refusals *refusals;
};

/* The calls through which the protocols act on the workers and write to the log. */
struct control_env control_io_env(struct datapath *datapath);

/* Gives the protocols a batch of what the workers passed up. Returns true if more is waiting. */
bool control_io_poll(struct control_io *io);

#endif
