/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The running daemon: it starts its parts, runs the control core's loop over them, and stops them.
 * Only daemon.c and reload.c use `struct daemon`. Every other part is handed what it needs.
 */

#ifndef APP_ODMRPD_DAEMON_H
#define APP_ODMRPD_DAEMON_H

#include <stdbool.h>

#include "app/odmrpd/command/context.h"
#include "app/odmrpd/config/config.h"
#include "app/odmrpd/control_io.h"
#include "app/odmrpd/event_loop.h"
#include "app/odmrpd/monitor/monitored.h"
#include "app/odmrpd/monitor/refusals.h"
#include "app/odmrpd/options.h"
#include "app/odmrpd/port_sync.h"

struct command_server;
struct prometheus;
struct watchdog;

struct daemon {
	const struct daemon_options *options;
	struct config *config;
	struct event_loop loop;
	struct watch signals;
	struct watch worker_events;
	bool eal_started;
	bool quitting;	 /* the loop ends after this turn */
	bool failed;	 /* the daemon quits because a command on its standard input failed */
	bool has_status; /* `systemctl status` shows a line about the last reload */

	/* The parts, in the order in which they start. */
	struct command_server *commands;
	struct datapath *datapath;
	struct ports *ports;
	struct router *router;
	struct gpsd *gpsd;
	struct prometheus *prometheus; /* NULL without a metrics_port */
	struct watchdog *watchdog;     /* NULL unless systemd asks for one */
	struct refusals refusals;

	/* What each part is given of the others. */
	struct control_io io;
	struct port_sync sync;
	struct monitored monitored;
	struct command_context command_context;
	struct command_host command_host;
};

/* Takes over the configuration. Runs until a signal or `terminate`, and returns the exit status. */
int daemon_run(const struct daemon_options *options, struct config *config);

/* For a step that cannot be undone or left out: ends the process if `ret` is a negative errno. */
void daemon_require(int ret, const char *action);

/* The protocols' part of a configuration. */
struct router_config daemon_protocol_config(const struct config *config);

#endif
