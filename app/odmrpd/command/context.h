/* SPDX-License-Identifier: BSD-3-Clause */

/* What commands may see of the daemon, and what they may ask of it. For the control core. */

#ifndef APP_ODMRPD_COMMAND_CONTEXT_H
#define APP_ODMRPD_COMMAND_CONTEXT_H

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/port/ports.h"
#include "control/router.h"
#include "lib/datapath/datapath.h"

struct gpsd;
struct refusals;

/* Whatever concerns the daemon as a whole. The daemon embeds this, and supplies the calls. */
struct command_host {
	/* The configuration in force. A reload replaces it, so do not keep the pointer. */
	const struct config *(*config)(struct command_host *host);
	/* Changes one key and puts it into force. Returns 0, or -1 with `error` set. */
	int (*set)(struct command_host *host, const char *key, const char *value,
		   struct config_error *error);
	/* Reads the file again. The result and `report` are those of daemon_reload(). */
	int (*reload)(struct command_host *host, struct config_error *report);
	/* Ends the daemon after this turn of its loop. The first reason given sets the exit status.
	 */
	void (*quit)(struct command_host *host, bool failed);
};

/* Every pointer is set before the first command runs, and stays the same from then on. */
struct command_context {
	struct router *router;	   /* the protocols' tables, the ports' names and the time */
	struct datapath *datapath; /* the workers' counters, policy and tracers */
	struct ports *ports;
	const struct gpsd *gpsd;
	const struct refusals *refusals;
	struct command_host *host;
};

#endif
