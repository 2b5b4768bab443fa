/* SPDX-License-Identifier: BSD-3-Clause */

/* libgps is used only for parsing, because gps_open() blocks on name lookup and on connecting. */

#include "app/odmrpd/gpsd.h"

#include <errno.h>
#include <gps.h>
#include <math.h>
#include <netdb.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "app/odmrpd/log.h"
#include "control/odmrp/extensions/mobility/mobility.h"

#define WATCH_REQUEST "?WATCH={\"enable\":true,\"json\":true};\n"
#define RETRY_DELAY (500 * USEC_PER_MS)
#define SILENCE_LIMIT (5 * USEC_PER_SEC) /* added to fix_timeout; a dead peer may never close */
#define MAX_LINE 16384
#define STANDING_MPS 0.5 /* below this, receivers may give no course */

struct endpoint {
	char address[72];
	char port[8];
};

struct gpsd {
	struct event_loop *loop;
	struct router *router;
	bool enabled;
	usec_t fix_timeout;
	struct endpoint endpoint;
	struct watch socket; /* its fd is -1 between attempts */
	struct timer timer;  /* the next attempt, or the end of this one */
	bool connected;
	bool complained; /* a failure has been logged since the last fix */
	size_t buffered;
	char buffer[MAX_LINE];
	struct gps_data_t report;
};

static struct control *
control_of(const struct gpsd *gpsd)
{
	return &gpsd->router->control;
}

static void
disconnect(struct gpsd *gpsd)
{
	control_stop(control_of(gpsd), &gpsd->timer);
	if (gpsd->socket.fd < 0)
		return;
	event_loop_remove(gpsd->loop, &gpsd->socket);
	close(gpsd->socket.fd);
	gpsd->socket.fd = -1;
	gpsd->connected = false;
	gpsd->buffered = 0;
}

static void
retry(struct gpsd *gpsd, const char *cause)
{
	if (!gpsd->complained)
		log_limited(RTE_LOG_WARNING, gpsd, "gpsd at %s port %s: %s; trying again",
			    gpsd->endpoint.address, gpsd->endpoint.port, cause);
	gpsd->complained = true;
	disconnect(gpsd);
	control_arm(control_of(gpsd), &gpsd->timer, RETRY_DELAY);
}

static void
await_data(struct gpsd *gpsd)
{
	control_arm(control_of(gpsd), &gpsd->timer, gpsd->fix_timeout + SILENCE_LIMIT);
}

/* A report that lacks a whole fix is ignored, and the router goes on from the last fix. */
static void
take_line(struct gpsd *gpsd, char *line)
{
	const struct gps_fix_t *fix = &gpsd->report.fix;
	struct motion motion;

	gps_clear_fix(&gpsd->report.fix);
	if (gps_unpack(line, &gpsd->report) != 0 || fix->mode < MODE_2D)
		return;
	motion = (struct motion){fix->latitude, fix->longitude, fix->speed, fix->track};
	if (isnan(fix->track) && fix->speed < STANDING_MPS)
		motion.speed_mps = motion.course_deg = 0;
	if (!motion_is_valid(&motion))
		return;
	if (gpsd->complained)
		log_limited(RTE_LOG_INFO, &gpsd->report, "gpsd gives a fix");
	gpsd->complained = false;
	odmrp_set_position(gpsd->router->odmrp, POSITION_GPSD, &motion,
			   control_of(gpsd)->now + gpsd->fix_timeout);
}

static void
take_lines(struct gpsd *gpsd)
{
	char *line = gpsd->buffer;
	char *end;

	while ((end = memchr(line, '\n', gpsd->buffered)) != NULL) {
		*end = '\0';
		take_line(gpsd, line);
		gpsd->buffered -= end + 1 - line;
		line = end + 1;
	}
	memmove(gpsd->buffer, line, gpsd->buffered);
	if (gpsd->buffered == sizeof(gpsd->buffer))
		retry(gpsd, "a line is too long");
}

static void
receive(struct gpsd *gpsd)
{
	ssize_t len = recv(gpsd->socket.fd, gpsd->buffer + gpsd->buffered,
			   sizeof(gpsd->buffer) - gpsd->buffered, 0);

	if (len > 0) {
		gpsd->buffered += len;
		await_data(gpsd);
		take_lines(gpsd);
	} else if (len == 0 || errno != EAGAIN) {
		retry(gpsd, len == 0 ? "it closed the connection" : strerror(errno));
	}
}

/* Runs when connect() has finished. If connecting failed, send() reports the cause. */
static void
subscribe(struct gpsd *gpsd)
{
	int ret = send(gpsd->socket.fd, WATCH_REQUEST, strlen(WATCH_REQUEST), MSG_NOSIGNAL) < 0
			  ? -errno
			  : event_loop_modify(gpsd->loop, &gpsd->socket, EPOLLIN);

	if (ret < 0)
		retry(gpsd, strerror(-ret));
	else
		gpsd->connected = true;
}

static void
on_socket(struct watch *watch, uint32_t events)
{
	struct gpsd *gpsd = CONTAINER_OF(watch, struct gpsd, socket);

	(void)events;
	if (gpsd->connected)
		receive(gpsd);
	else
		subscribe(gpsd);
}

static int
connect_to(struct gpsd *gpsd, const struct addrinfo *peer)
{
	gpsd->socket.fd = socket(peer->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (gpsd->socket.fd < 0 ||
	    (connect(gpsd->socket.fd, peer->ai_addr, peer->ai_addrlen) < 0 && errno != EINPROGRESS))
		return -errno;
	return event_loop_add(gpsd->loop, &gpsd->socket, EPOLLOUT);
}

static void
attempt(struct gpsd *gpsd)
{
	const struct addrinfo hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
				       .ai_socktype = SOCK_STREAM};
	struct addrinfo *peer;
	int ret = getaddrinfo(gpsd->endpoint.address, gpsd->endpoint.port, &hints, &peer);

	if (ret != 0) {
		retry(gpsd, gai_strerror(ret));
		return;
	}
	ret = connect_to(gpsd, peer);
	freeaddrinfo(peer);
	if (ret < 0)
		retry(gpsd, strerror(-ret));
	else
		await_data(gpsd);
}

static void
on_timer(struct control *control, struct timer *timer)
{
	struct gpsd *gpsd = CONTAINER_OF(timer, struct gpsd, timer);

	(void)control;
	if (gpsd->socket.fd < 0)
		attempt(gpsd);
	else
		retry(gpsd, "it is silent");
}

void
gpsd_configure(struct gpsd *gpsd, const struct gpsd_config *config)
{
	struct endpoint endpoint = {0};

	gpsd->fix_timeout = config->fix_timeout_ms * USEC_PER_MS;
	snprintf(endpoint.address, sizeof(endpoint.address), "%s", config->address);
	snprintf(endpoint.port, sizeof(endpoint.port), "%hu", (uint16_t)config->port);
	if (config->enabled == gpsd->enabled &&
	    memcmp(&endpoint, &gpsd->endpoint, sizeof(endpoint)) == 0)
		return;
	disconnect(gpsd);
	gpsd->enabled = config->enabled;
	gpsd->endpoint = endpoint;
	gpsd->complained = false;
	if (gpsd->enabled)
		attempt(gpsd);
}

struct gpsd *
gpsd_open(struct event_loop *loop, struct router *router, const struct gpsd_config *config)
{
	struct gpsd *gpsd = calloc(1, sizeof(*gpsd));

	if (gpsd == NULL)
		return NULL;
	gpsd->loop = loop;
	gpsd->router = router;
	gpsd->socket = (struct watch){-1, on_socket};
	gpsd->timer.fire = on_timer;
	gpsd_configure(gpsd, config);
	return gpsd;
}

void
gpsd_close(struct gpsd *gpsd)
{
	if (gpsd != NULL)
		disconnect(gpsd);
	free(gpsd);
}

const char *
gpsd_state(const struct gpsd *gpsd)
{
	if (!gpsd->enabled)
		return "off";
	return gpsd->connected ? "connected" : "connecting";
}
