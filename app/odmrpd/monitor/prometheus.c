/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/monitor/prometheus.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <unistd.h>

#include <microhttpd.h>
#include <rte_common.h>

#include "app/odmrpd/monitor/exposition.h"

#define MAX_CLIENTS 8U /* more wait in the kernel's backlog */
#define BACKLOG 16
#define IDLE_SECONDS 5U
#define REQUEST_TIME (5 * USEC_PER_SEC) /* for a whole request; a trickle is never idle */

/* A client whose request is not yet whole. */
struct pending_client {
	struct MHD_Connection *connection; /* NULL if the place is free */
	usec_t deadline;
};

struct prometheus {
	struct event_loop *loop;
	const struct monitored *monitored;
	struct MHD_Daemon *server;
	struct watch sockets; /* the server's own epoll descriptor */
	struct watch alarm;
	struct pending_client pending[MAX_CLIENTS];
};

static void
replace_pending(struct prometheus *prometheus, const struct MHD_Connection *old,
		struct MHD_Connection *connection)
{
	for (unsigned int i = 0; i < MAX_CLIENTS; i++) {
		if (prometheus->pending[i].connection == old) {
			prometheus->pending[i] = (struct pending_client){
				connection, event_loop_now() + REQUEST_TIME};
			return;
		}
	}
}

static void
on_connection(void *context, struct MHD_Connection *connection, void **state __rte_unused,
	      enum MHD_ConnectionNotificationCode event)
{
	if (event == MHD_CONNECTION_NOTIFY_STARTED)
		replace_pending(context, NULL, connection);
	else
		replace_pending(context, connection, NULL);
}

/*
 * Shuts down the sockets of clients whose request is overdue; libmicrohttpd then sees the end and
 * closes them. Returns the next client's deadline.
 */
static usec_t
drop_late_clients(struct prometheus *prometheus)
{
	usec_t next = TIME_NEVER;

	for (unsigned int i = 0; i < MAX_CLIENTS; i++) {
		struct pending_client *pending = &prometheus->pending[i];
		const union MHD_ConnectionInfo *info;

		if (pending->connection == NULL)
			continue;
		if (pending->deadline > event_loop_now()) {
			next = RTE_MIN(next, pending->deadline);
			continue;
		}
		info = MHD_get_connection_info(pending->connection,
					       MHD_CONNECTION_INFO_CONNECTION_FD);
		shutdown(info->connect_fd, SHUT_RDWR);
		pending->connection = NULL;
	}
	return next;
}

/* Takes over `text`, which is NULL if memory ran out. One answer ends the connection. */
static enum MHD_Result
respond(struct MHD_Connection *connection, unsigned int status, char *text)
{
	struct MHD_Response *response =
		text != NULL
			? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE)
			: NULL;
	enum MHD_Result result;

	if (response == NULL) {
		free(text);
		return MHD_NO;
	}
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, EXPOSITION_TYPE);
	MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
	MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
	result = MHD_queue_response(connection, status, response);
	MHD_destroy_response(response);
	return result;
}

static enum MHD_Result
on_request(void *context, struct MHD_Connection *connection, const char *path, const char *method,
	   const char *version __rte_unused, const char *body __rte_unused,
	   size_t *body_len __rte_unused, void **state __rte_unused)
{
	struct prometheus *prometheus = context;

	replace_pending(prometheus, connection, NULL);
	if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
		return respond(connection, MHD_HTTP_METHOD_NOT_ALLOWED, strdup("Use GET.\n"));
	if (strcmp(path, "/metrics") != 0)
		return respond(connection, MHD_HTTP_NOT_FOUND, strdup("Try /metrics.\n"));
	return respond(connection, MHD_HTTP_OK, exposition_create(prometheus->monitored));
}

static bool
is_full(struct MHD_Daemon *server)
{
	return MHD_get_daemon_info(server, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections >=
	       MAX_CLIENTS;
}

static void
serve(struct prometheus *prometheus)
{
	bool was_full = is_full(prometheus->server);
	MHD_UNSIGNED_LONG_LONG wait_ms;
	usec_t deadline;

	MHD_run(prometheus->server);
	deadline = drop_late_clients(prometheus);
	/* A full server stops listening, and starts again only in the run after a client left. */
	if (was_full && !is_full(prometheus->server))
		deadline = event_loop_now();
	else if (MHD_get_timeout(prometheus->server, &wait_ms) == MHD_YES)
		deadline = RTE_MIN(deadline, event_loop_now() + wait_ms * USEC_PER_MS);
	event_loop_set_alarm(&prometheus->alarm, deadline);
}

static void
on_sockets(struct watch *watch, uint32_t events __rte_unused)
{
	serve(CONTAINER_OF(watch, struct prometheus, sockets));
}

static void
on_alarm(struct watch *watch, uint32_t events __rte_unused)
{
	serve(CONTAINER_OF(watch, struct prometheus, alarm));
}

/* Returns the socket, or a negative errno. An IPv6 socket on :: takes IPv4 too. */
static int
listen_on(const struct ip_addr *addr, uint16_t port)
{
	struct sockaddr_in ipv4 = {.sin_family = AF_INET, .sin_port = htons(port)};
	struct sockaddr_in6 ipv6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
	enum ip_family family = ip_addr_family(addr);
	struct sockaddr *name = family == IP_V4 ? (void *)&ipv4 : (void *)&ipv6;
	int fd = socket(name->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	int error;

	if (fd < 0)
		return -errno;
	memcpy(family == IP_V4 ? (void *)&ipv4.sin_addr : (void *)&ipv6.sin6_addr,
	       ip_addr_wire(addr), ip_family_len(family));
	if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
	    bind(fd, name, family == IP_V4 ? sizeof(ipv4) : sizeof(ipv6)) == 0 &&
	    listen(fd, BACKLOG) == 0)
		return fd;
	error = errno;
	close(fd);
	return -error;
}

static int
start(struct prometheus *prometheus, const struct ip_addr *address, unsigned int port)
{
	int ret = event_loop_add_ticker(prometheus->loop, &prometheus->alarm, 0);
	int fd;

	if (ret < 0) {
		prometheus->alarm.fd = -1;
		return ret;
	}
	fd = listen_on(address, (uint16_t)port);
	if (fd < 0)
		return fd;
	prometheus->server = MHD_start_daemon(
		MHD_USE_EPOLL, 0, NULL, NULL, on_request, prometheus, MHD_OPTION_LISTEN_SOCKET, fd,
		MHD_OPTION_CONNECTION_LIMIT, MAX_CLIENTS, MHD_OPTION_CONNECTION_TIMEOUT,
		IDLE_SECONDS, MHD_OPTION_NOTIFY_CONNECTION, on_connection, prometheus,
		MHD_OPTION_END);
	if (prometheus->server == NULL)
		return -ENOMEM;
	prometheus->sockets.fd =
		MHD_get_daemon_info(prometheus->server, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
	return event_loop_add(prometheus->loop, &prometheus->sockets, EPOLLIN);
}

struct prometheus *
prometheus_open(struct event_loop *loop, const struct monitored *monitored,
		const struct ip_addr *address, unsigned int port, struct config_error *error)
{
	struct prometheus *prometheus = malloc(sizeof(*prometheus));
	int ret = -ENOMEM;

	if (prometheus != NULL) {
		*prometheus = (struct prometheus){
			.loop = loop,
			.monitored = monitored,
			.sockets = {-1, on_sockets},
			.alarm = {-1, on_alarm},
		};
		ret = start(prometheus, address, port);
	}
	if (ret == 0)
		return prometheus;
	prometheus_close(prometheus);
	config_fail(error, NULL, 0, "cannot listen on metrics_address %s, metrics_port %u: %s",
		    ip_addr_text(address).s, port, strerror(-ret));
	return NULL;
}

void
prometheus_close(struct prometheus *prometheus)
{
	if (prometheus == NULL)
		return;
	if (prometheus->server != NULL) {
		event_loop_remove(prometheus->loop, &prometheus->sockets);
		MHD_stop_daemon(prometheus->server);
	}
	if (prometheus->alarm.fd >= 0) {
		event_loop_remove(prometheus->loop, &prometheus->alarm);
		close(prometheus->alarm.fd);
	}
	free(prometheus);
}
