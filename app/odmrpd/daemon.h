/* SPDX-License-Identifier: BSD-3-Clause */

/* The running daemon: its parts, and the control core's loop over them. */

#ifndef APP_ODMRPD_DAEMON_H
#define APP_ODMRPD_DAEMON_H

#include <stdbool.h>

#include "app/odmrpd/config/config.h"
#include "app/odmrpd/event_loop.h"
#include "app/odmrpd/options.h"
#include "app/odmrpd/port/ports.h"
#include "control/router.h"
#include "lib/datapath/datapath.h"

struct command_server;
struct prometheus;
struct gpsd;

struct daemon {
	const struct daemon_options *options;
	struct config *config;
	struct event_loop loop;
	struct watch signals;
	struct watch worker_events;
	struct command_server *commands;
	bool eal_started;
	struct datapath *datapath;
	struct ports *ports;
	struct router *router;
	struct prometheus *prometheus; /* NULL without a metrics_port */
	struct gpsd *gpsd;
	/* The `join` keys that are in force, sorted. */
	struct join_list joins[MAX_PORTS];
	bool stopped;  /* by the `stop` command: every port counts as down */
	bool quitting; /* set it to end the loop */
	bool failed;   /* it quits because a command of its standard input failed */
};

/* Takes over the configuration. Runs until a signal or `quit`, and returns the exit status. */
int daemon_run(const struct daemon_options *options, struct config *config);

/* For a step that cannot be undone or left out: ends the process if `ret` is a negative errno. */
void daemon_require(int ret, const char *action);

/* Stops or starts all forwarding and signalling, so that neighbours route around this router. */
void daemon_set_stopped(struct daemon *daemon, bool stopped);

/* The protocols' part of a configuration. */
struct router_config daemon_protocol_config(const struct config *config);

/* Puts daemon->config into force after config_set(). Returns 0 or a negative errno. */
int daemon_apply_config(struct daemon *daemon);

#endif
