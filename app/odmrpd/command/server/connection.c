/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A turn of the loop gives a connection one step: a command, or a slice of a stream. It gets the
 * next only when the socket has taken the answer, so at most one answer waits for any client.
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
	struct answer_stream *stream;
	struct watch ticker; /* `ready` is NULL unless the stream has one */
	bool asleep;
};

static struct connection *
connection_of(struct call *call)
{
	return CONTAINER_OF(call, struct connection, call);
}

static void
answer_result(struct connection *connection, json_t *result, bool more)
{
	channel_put(&connection->channel, json_pack("{so ss* sb}", "result", result, "layout",
						    connection->call.layout, "more", more));
}

void
call_reply(struct call *call, json_t *result)
{
	if (result == NULL)
		call_fail(call, "the daemon is out of memory");
	else
		answer_result(connection_of(call), result, false);
}

void
call_fail(struct call *call, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	channel_put(&connection_of(call)->channel,
		    json_pack("{so}", "error", value_vformat(format, args)));
	va_end(args);
}

void
call_stream(struct call *call, struct answer_stream *stream)
{
	connection_of(call)->stream = stream;
	connection_of(call)->asleep = false;
}

static void
tick(struct watch *watch, uint32_t events)
{
	(void)events;
	event_loop_ticker_clear(watch);
	call_wake(&CONTAINER_OF(watch, struct connection, ticker)->call);
}

bool
call_stream_every(struct call *call, struct answer_stream *stream, usec_t interval)
{
	struct watch *ticker = &connection_of(call)->ticker;
	int ret = event_loop_add_ticker(&call->daemon->loop, ticker, interval);

	if (ret < 0) {
		stream->release(stream);
		call_fail(call, "cannot start a timer: %s", strerror(-ret));
		return false;
	}
	ticker->ready = tick;
	call_stream(call, stream);
	return true;
}

static void
end_stream(struct connection *connection)
{
	if (connection->ticker.ready != NULL) {
		event_loop_remove(&connection->owner->daemon->loop, &connection->ticker);
		close(connection->ticker.fd);
		connection->ticker.ready = NULL;
	}
	connection->stream->release(connection->stream);
	connection->stream = NULL;
}

static void
continue_stream(struct connection *connection)
{
	json_t *records = json_array();
	bool more = !channel_has_cancel(&connection->channel) &&
		    connection->stream->next(connection->stream, records);

	if (!more)
		end_stream(connection);
	if (channel_has_output(&connection->channel) || (more && json_array_size(records) == 0))
		json_decref(records);
	else
		answer_result(connection, records, more);
}

static void
execute(struct connection *connection, const char *line)
{
	const struct connection_owner *owner = connection->owner;
	const char *fault = words_split(&connection->words, line);
	struct call *call = &connection->call;

	*call = (struct call){.daemon = owner->daemon, .memory = owner->memory};
	if (fault != NULL)
		call_fail(call, "%s", fault);
	else if (connection->words.question)
		call_reply(call, syntax_complete(owner->table, owner->daemon, &connection->words));
	else if (connection->words.count == 0)
		call_reply(call, json_null());
	else
		syntax_run(owner->table, call, &connection->words);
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
		connection->owner->memory->counters[COMMAND_TOO_LONG]++;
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
	if (connection->stream != NULL)
		return !connection->asleep;
	return channel_has_line(&connection->channel);
}

static void
step(struct connection *connection)
{
	if (connection->stream != NULL)
		continue_stream(connection);
	else if (channel_has_cancel(&connection->channel))
		channel_drop_cancel(&connection->channel);
	else
		take_line(connection);
}

/* Waiting to write is also how a connection with work asks for another turn. */
static uint32_t
rearm(struct connection *connection)
{
	uint32_t events = channel_wants_input(&connection->channel) ? EPOLLIN : 0;

	if (channel_has_output(&connection->channel) || has_work(connection))
		events |= EPOLLOUT;
	event_loop_modify(&connection->owner->daemon->loop, &connection->watch, events);
	return events;
}

void
call_sleep(struct call *call)
{
	connection_of(call)->asleep = true;
}

void
call_wake(struct call *call)
{
	connection_of(call)->asleep = false;
	rearm(connection_of(call));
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
	    (rearm(connection) == 0 && connection->stream == NULL))
		connection_close(connection);
}

struct connection *
connection_open(struct connection_owner *owner, int fd)
{
	struct connection *connection = calloc(1, sizeof(*connection));

	if (connection != NULL) {
		connection->owner = owner;
		connection->watch = (struct watch){fd, connection_ready};
		if (event_loop_add(&owner->daemon->loop, &connection->watch, EPOLLIN) == 0)
			return connection;
	}
	free(connection);
	close(fd);
	return NULL;
}

void
connection_close(struct connection *connection)
{
	if (connection->stream != NULL)
		end_stream(connection);
	connection->owner->closed(connection->owner, connection);
	event_loop_remove(&connection->owner->daemon->loop, &connection->watch);
	close(connection->watch.fd);
	channel_release(&connection->channel);
	free(connection);
}
