/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/server/server.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/command/server/connection.h"
#include "app/odmrpd/command/server/listener.h"
#include "app/odmrpd/command/shell/shell.h"
#include "app/odmrpd/command/state.h"

#define MAX_CLIENTS 32

/*
 * The shell of `odmrpd -i`. It is one more client, on its own thread, so it cannot block the loop.
 */
struct console {
	struct connection *connection;
	pthread_t thread;
	int fd; /* the thread's end */
	bool started;
	atomic_bool failed; /* set by the thread, before it hangs up */
};

struct command_server {
	struct listener listener;
	struct watch watch;
	struct connection_owner owner;
	struct connection *clients[MAX_CLIENTS];
	struct console console;
	struct command_state state;
};

/* Finds a client's place in the array. Given NULL, finds a free place. */
static struct connection **
find_client(struct command_server *server, const struct connection *connection)
{
	for (unsigned int i = 0; i < MAX_CLIENTS; i++) {
		if (server->clients[i] == connection)
			return &server->clients[i];
	}
	return NULL;
}

static void
connection_closed(struct connection_owner *owner, const struct connection *connection)
{
	struct command_server *server = CONTAINER_OF(owner, struct command_server, owner);

	if (connection == server->console.connection) {
		server->console.connection = NULL;
		owner->context->host->quit(owner->context->host, server->console.failed);
	} else {
		*find_client(server, connection) = NULL;
	}
}

static void
accept_client(struct watch *watch, uint32_t events)
{
	static const char full[] = "{\"error\":\"the daemon has too many clients; close one\"}\n";
	struct command_server *server = CONTAINER_OF(watch, struct command_server, watch);
	struct connection **place = find_client(server, NULL);
	int fd = accept4(watch->fd, NULL, NULL, SOCK_CLOEXEC);

	(void)events;
	if (fd < 0)
		return;
	if (place != NULL) {
		*place = connection_open(&server->owner, fd);
		return;
	}
	server->state.counters[COMMAND_CLIENTS_REFUSED]++;
	send(fd, full, sizeof(full) - 1, MSG_DONTWAIT | MSG_NOSIGNAL);
	close(fd);
}

struct command_server *
command_server_open(struct event_loop *loop, const struct command_context *context,
		    const char *path, const struct security_config *security,
		    struct config_error *error)
{
	struct command_server *server = calloc(1, sizeof(*server));

	snprintf(error->line, sizeof(error->line), "no memory for the control socket");
	if (server == NULL)
		return NULL;
	server->owner = (struct connection_owner){loop, context, &server->state, command_catalog,
						  connection_closed};
	if (listener_open(&server->listener, path, error) == 0) {
		server->watch = (struct watch){server->listener.fd, accept_client};
		if (listener_share(&server->listener, security, error) == 0 &&
		    event_loop_add(loop, &server->watch, EPOLLIN) == 0)
			return server;
		listener_close(&server->listener);
	}
	free(server);
	return NULL;
}

static void *
run_console(void *context)
{
	struct console *console = context;
	struct client client;

	client_init(&client, console->fd, "odmrpd");
	console->failed = !shell_run(&client);
	client_close(&client);
	return NULL;
}

int
command_server_interact(struct command_server *server)
{
	struct console *console = &server->console;
	int ends[2];
	int ret;

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0)
		return -errno;
	console->fd = ends[1];
	console->connection = connection_open(&server->owner, ends[0]);
	ret = console->connection == NULL
		      ? ENOMEM
		      : pthread_create(&console->thread, NULL, run_console, console);
	console->started = ret == 0;
	if (!console->started)
		close(console->fd);
	return -ret;
}

/*
 * Closing the connection makes the shell restore the terminal and end. If its output is blocked,
 * the shell never gets that far, so its thread is cancelled after two seconds.
 */
static void
close_console(struct console *console)
{
	struct timespec limit;

	if (console->connection != NULL)
		connection_close(console->connection);
	if (!console->started)
		return;
	clock_gettime(CLOCK_REALTIME, &limit);
	limit.tv_sec += 2;
	if (pthread_timedjoin_np(console->thread, NULL, &limit) != 0) {
		pthread_cancel(console->thread);
		pthread_join(console->thread, NULL);
	}
}

void
command_server_close(struct command_server *server)
{
	close_console(&server->console);
	for (unsigned int i = 0; i < MAX_CLIENTS; i++) {
		if (server->clients[i] != NULL)
			connection_close(server->clients[i]);
	}
	event_loop_remove(server->owner.loop, &server->watch);
	listener_close(&server->listener);
	free(server->state.cleared_workers);
	free(server);
}

struct command_state *
command_server_state(struct command_server *server)
{
	return &server->state;
}
