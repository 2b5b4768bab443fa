/* SPDX-License-Identifier: BSD-3-Clause */

/* The running daemon: its parts, and the control core's loop over them. */

#ifndef APP_ODMRPD_DAEMON_H
#define APP_ODMRPD_DAEMON_H

#include <stdbool.h>

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/loop.h"
#include "app/odmrpd/port/ports.h"
#include "control/router.h"
#include "lib/datapath/datapath.h"

struct daemon {
	const char *config_path;
	struct config *config;
	struct loop loop;
	struct datapath *datapath;
	struct ports *ports;
	struct router *router;
	bool quitting; /* set it to end the loop */
};

#endif
