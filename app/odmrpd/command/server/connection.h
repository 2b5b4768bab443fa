/* SPDX-License-Identifier: BSD-3-Clause */

/* One client of the control socket: its commands, one at a time, and their answers. */

#ifndef APP_ODMRPD_COMMAND_SERVER_CONNECTION_H
#define APP_ODMRPD_COMMAND_SERVER_CONNECTION_H

#include "app/odmrpd/command/call.h"

struct connection;

/* What all connections share. */
struct connection_owner {
	struct event_loop *loop;
	const struct command_context *context;
	struct command_state *state;
	const struct command *const *catalog;
	/* Called just before a connection is freed. */
	void (*closed)(struct connection_owner *owner, const struct connection *connection);
};

/* Takes over the socket `fd`, even when it fails and returns NULL. */
struct connection *connection_open(struct connection_owner *owner, int fd);
void connection_close(struct connection *connection);

#endif
