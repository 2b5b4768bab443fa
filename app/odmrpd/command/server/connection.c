/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Each turn of the loop gives a connection one step: a command, or a slice of a streamed answer.
 * The next step waits until the socket has taken the answer, so at most one answer is buffered for
 * any client.
 */

#include "app/odmrpd/command/server/connection.h"

#include <stdlib.h>
#include <unistd.h>

#include "app/odmrpd/command/server/channel.h"
#include "app/odmrpd/command/state.h"
#include "app/odmrpd/command/syntax/syntax.h"

struct connection {
	struct watch watch;
	struct channel channel;
	struct connection_owner *owner;
	struct call call;
	struct words words; /* the call's arguments point into these */
};

static void
execute(struct connection *connection, const char *line)
{
	const struct connection_owner *owner = connection->owner;
	const char *fault = words_split(&connection->words, line);
	struct call *call = &connection->call;

	call->arguments = (struct arguments){0};
	call->layout = NULL;
	if (fault != NULL)
		call_fail(call, "%s", fault);
	else if (connection->words.question)
		call_reply(call, syntax_complete(owner->catalog, &owner->context->router->control,
						 &connection->words));
	else if (connection->words.count == 0)
		call_reply(call, json_null());
	else
		syntax_run(owner->catalog, call, &connection->words);
}

static void
take_line(struct connection *connection)
{
	char line[COMMAND_LINE_SIZE];

	switch (channel_take_line(&connection->channel, line)) {
	case LINE_WHOLE:
		execute(connection, line);
		break;
	case LINE_UNFINISHED:
		break;
	case LINE_TOO_LONG:
		connection->owner->state->counters[COMMAND_TOO_LONG]++;
		call_fail(&connection->call, "the command is longer than %d bytes",
			  COMMAND_LINE_SIZE - 1);
		break;
	case LINE_HAS_NUL:
		call_fail(&connection->call, "the command holds a NUL byte");
		break;
	}
}

static bool
has_work(const struct connection *connection)
{
	if (channel_has_cancel(&connection->channel))
		return true;
	if (connection->call.stream != NULL)
		return !connection->call.asleep;
	return channel_has_line(&connection->channel);
}

static void
step(struct connection *connection)
{
	if (connection->call.stream != NULL)
		call_continue_stream(&connection->call);
	else if (channel_has_cancel(&connection->channel))
		channel_drop_cancel(&connection->channel);
	else
		take_line(connection);
}

/*
 * Chooses the events to wait for, and returns them. A connection with work left waits for EPOLLOUT
 * too: the socket is nearly always writable, so the next turn comes at once.
 */
static uint32_t
rearm(struct connection *connection)
{
	uint32_t events = channel_wants_input(&connection->channel) ? EPOLLIN : 0;

	if (channel_has_output(&connection->channel) || has_work(connection))
		events |= EPOLLOUT;
	event_loop_modify(connection->owner->loop, &connection->watch, events);
	return events;
}

static void
on_woken(struct call *call)
{
	rearm(CONTAINER_OF(call, struct connection, call));
}

static void
connection_ready(struct watch *watch, uint32_t events)
{
	struct connection *connection = CONTAINER_OF(watch, struct connection, watch);

	if ((events & EPOLLIN) != 0 && channel_wants_input(&connection->channel))
		channel_receive(&connection->channel, watch->fd);
	if (!channel_has_output(&connection->channel) && has_work(connection))
		step(connection);
	if (channel_has_output(&connection->channel))
		channel_transmit(&connection->channel, watch->fd);
	if (connection->channel.broken || (events & (EPOLLHUP | EPOLLERR)) != 0 ||
	    (rearm(connection) == 0 && connection->call.stream == NULL))
		connection_close(connection);
}

struct connection *
connection_open(struct connection_owner *owner, int fd)
{
	struct connection *connection = calloc(1, sizeof(*connection));

	if (connection != NULL) {
		connection->owner = owner;
		connection->call = (struct call){
			.context = owner->context,
			.state = owner->state,
			.channel = &connection->channel,
			.loop = owner->loop,
			.woken = on_woken,
		};
		connection->watch = (struct watch){fd, connection_ready};
		if (event_loop_add(owner->loop, &connection->watch, EPOLLIN) == 0)
			return connection;
	}
	free(connection);
	close(fd);
	return NULL;
}

void
connection_close(struct connection *connection)
{
	if (connection->call.stream != NULL)
		call_end_stream(&connection->call);
	connection->owner->closed(connection->owner, connection);
	event_loop_remove(connection->owner->loop, &connection->watch);
	close(connection->watch.fd);
	channel_release(&connection->channel);
	free(connection);
}
