/* SPDX-License-Identifier: BSD-3-Clause */

/* A connection to the daemon, from odmrpctl or from its own terminal. Calls block. */

#ifndef APP_ODMRPD_COMMAND_SHELL_CLIENT_H
#define APP_ODMRPD_COMMAND_SHELL_CLIENT_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include "app/odmrpd/command/server/protocol.h"

struct client {
	int fd;
	const char *program; /* for the prompt and for errors */
	bool json;
	bool ended; /* by `quit`, or because the daemon has gone */

	/* Where the command in hand was read, for errors; `file` is NULL if it was typed. */
	const char *file;
	unsigned int line;
	unsigned int depth; /* of files that load files */

	char *received;
	size_t received_len;

	/* While this is set, standard input is read during commands too, and Ctrl-C ends them. */
	bool keyboard;
	char typed[COMMAND_LINE_SIZE];
	size_t typed_len;
};

/* Takes over a connected socket. */
void client_init(struct client *client, int fd, const char *program);
void client_close(struct client *client);

/* Has the daemon run a command, and prints the result or the error. Returns whether it worked. */
bool client_execute(struct client *client, const char *line);

/*
 * The two halves of client_execute(). client_receive() returns the next message that has a result,
 * or prints the error and returns NULL.
 */
bool client_send(const struct client *client, const char *line);
json_t *client_receive(struct client *client);

/* Asks the daemon to end the command that is running. Safe in a signal handler. */
void client_cancel(const struct client *client);

/* The result of a command that answers in one piece, or NULL. The caller releases it. */
json_t *client_ask(struct client *client, const char *line);

/* The next byte of standard input; EOF at its end, or when the daemon goes away. */
int client_getc(struct client *client);

/* Prints one line to standard error, and returns false. */
bool client_fail(const struct client *client, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
