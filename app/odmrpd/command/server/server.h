/* SPDX-License-Identifier: BSD-3-Clause */

/* The command line: one table of commands, served on the control socket and on the terminal. */

#ifndef APP_ODMRPD_COMMAND_SERVER_SERVER_H
#define APP_ODMRPD_COMMAND_SERVER_SERVER_H

#include <stdbool.h>

#include "app/odmrpd/config/config.h"

struct daemon;
struct command_server;

/*
 * Claims the control socket, so that a second daemon is refused before it touches a port.
 * Commands run only once the daemon's loop does. Returns NULL with `error` set.
 */
struct command_server *command_server_open(struct daemon *daemon, struct config_error *error);

/* Also takes commands from standard input, and quits at its end. Returns 0 or a negative errno. */
int command_server_interact(struct command_server *server);

void command_server_close(struct command_server *server);

/* Keeps the workers' sample of a refused packet, for `explain`. */
void command_note_refused(struct command_server *server, unsigned int port,
			  const struct session_key *key, enum verdict reason);
/* The same for a packet that was forwarded, but was too big to leave on `port`. */
void command_note_too_big(struct command_server *server, unsigned int port,
			  const struct session_key *key);

/* For a port that was removed, so that the next with its number inherits no count or sample. */
void command_forget_port(struct command_server *server, unsigned int port);

#endif
