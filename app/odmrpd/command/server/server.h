/* SPDX-License-Identifier: BSD-3-Clause */

/* The command server: it accepts clients on the control socket, and on the daemon's terminal. */

#ifndef APP_ODMRPD_COMMAND_SERVER_SERVER_H
#define APP_ODMRPD_COMMAND_SERVER_SERVER_H

#include <stdbool.h>

#include "app/odmrpd/command/context.h"
#include "app/odmrpd/command/state.h"

struct command_server;

/*
 * Claims the control socket, so that a second daemon is refused before it touches a port. Commands
 * run only from `loop`, so `context` need not be complete before the loop runs. On failure, returns
 * NULL with `error` set.
 */
struct command_server *command_server_open(struct event_loop *loop,
					   const struct command_context *context, const char *path,
					   const struct security_config *security,
					   struct config_error *error);

/* Also takes commands from standard input, and quits at its end. Returns 0 or a negative errno. */
int command_server_interact(struct command_server *server);

void command_server_close(struct command_server *server);

/* The commands' counters and baselines. They live as long as the server. */
struct command_state *command_server_state(struct command_server *server);

#endif
