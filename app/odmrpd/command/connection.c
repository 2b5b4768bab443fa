/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A turn of the loop gives a connection one step: a command, or a slice of a stream. It gets the
 * next only when the socket has taken the answer, so at most one answer waits for any client.
 */

#include "app/odmrpd/command/connection.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "app/odmrpd/command/memory.h"
#include "app/odmrpd/command/syntax.h"

struct connection {
	struct watch watch;
	struct connection_owner *owner;
	struct call call;
	struct words words; /* the call's arguments point into these */
	struct stream *stream;
	struct watch ticker; /* `ready` is NULL unless the stream has one */
	bool asleep;
	bool broken;

	char input[COMMAND_LINE_SIZE];
	size_t input_len;
	bool input_ended;
	bool skipping; /* the rest of a line that was too long */

	char *output;
	size_t output_len;
	size_t output_sent;
};

static struct connection *
connection_of(struct call *call)
{
	return CONTAINER_OF(call, struct connection, call);
}

static void
answer(struct connection *connection, json_t *message)
{
	connection->output = json_dumps(message, JSON_COMPACT);
	json_decref(message);
	if (connection->output == NULL) {
		connection->broken = true;
		return;
	}
	connection->output_len = strlen(connection->output) + 1;
	connection->output[connection->output_len - 1] = '\n';
	connection->output_sent = 0;
}

static void
answer_result(struct connection *connection, json_t *result, bool more)
{
	answer(connection, json_pack("{so ss* sb}", "result", result, "layout",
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
	answer(connection_of(call), json_pack("{so}", "error", value_vformat(format, args)));
	va_end(args);
}

void
call_stream(struct call *call, struct stream *stream)
{
	connection_of(call)->stream = stream;
	connection_of(call)->asleep = false;
}

static void
tick(struct watch *watch, uint32_t events)
{
	(void)events;
	loop_ticker_clear(watch);
	call_wake(&CONTAINER_OF(watch, struct connection, ticker)->call);
}

void
call_stream_every(struct call *call, struct stream *stream, usec_t interval)
{
	struct watch *ticker = &connection_of(call)->ticker;
	int ret = loop_add_ticker(&call->daemon->loop, ticker, interval);

	if (ret < 0) {
		stream->release(stream);
		call_fail(call, "cannot start a timer: %s", strerror(-ret));
		return;
	}
	ticker->ready = tick;
	call_stream(call, stream);
}

static void
end_stream(struct connection *connection)
{
	if (connection->ticker.ready != NULL) {
		loop_remove(&connection->owner->daemon->loop, &connection->ticker);
		close(connection->ticker.fd);
		connection->ticker.ready = NULL;
	}
	connection->stream->release(connection->stream);
	connection->stream = NULL;
}

static bool
is_cancelled(const struct connection *connection)
{
	return connection->input_len > 0 && connection->input[0] == COMMAND_CANCEL;
}

static void
continue_stream(struct connection *connection)
{
	json_t *records = json_array();
	bool more =
		!is_cancelled(connection) && connection->stream->next(connection->stream, records);

	if (!more)
		end_stream(connection);
	if (connection->output != NULL || (more && json_array_size(records) == 0))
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
consume(struct connection *connection, size_t len)
{
	connection->input_len -= len;
	memmove(connection->input, connection->input + len, connection->input_len);
}

static void
take_line(struct connection *connection)
{
	char *end = memchr(connection->input, '\n', connection->input_len);
	size_t len = end != NULL ? (size_t)(end - connection->input) + 1 : connection->input_len;

	if (end == NULL) {
		connection->skipping = true;
	} else if (connection->skipping) {
		connection->skipping = false;
		connection->owner->memory->counters[COMMAND_TOO_LONG]++;
		call_fail(&connection->call, "the command is longer than %d bytes",
			  COMMAND_LINE_SIZE - 1);
	} else if (memchr(connection->input, '\0', len) != NULL) {
		call_fail(&connection->call, "the command holds a NUL byte");
	} else {
		*end = '\0';
		execute(connection, connection->input);
	}
	consume(connection, len);
}

static bool
has_work(const struct connection *connection)
{
	if (is_cancelled(connection))
		return true;
	if (connection->stream != NULL)
		return !connection->asleep;
	return connection->input_len == sizeof(connection->input) ||
	       memchr(connection->input, '\n', connection->input_len) != NULL;
}

static void
step(struct connection *connection)
{
	if (connection->stream != NULL)
		continue_stream(connection);
	else if (is_cancelled(connection))
		consume(connection, 1);
	else
		take_line(connection);
}

static bool
wants_input(const struct connection *connection)
{
	return !connection->input_ended && connection->input_len < sizeof(connection->input);
}

static void
receive(struct connection *connection)
{
	char *end = connection->input + connection->input_len;
	ssize_t len = recv(connection->watch.fd, end,
			   sizeof(connection->input) - connection->input_len, MSG_DONTWAIT);

	if (len > 0) {
		connection->input_len += (size_t)len;
	} else if (len == 0) {
		/* The client may still be reading, and its last line may lack a newline. */
		connection->input_ended = true;
		if (connection->input_len > 0 && end[-1] != '\n')
			connection->input[connection->input_len++] = '\n';
	} else if (errno != EAGAIN && errno != EINTR) {
		connection->broken = true;
	}
}

static void
transmit(struct connection *connection)
{
	ssize_t len =
		send(connection->watch.fd, connection->output + connection->output_sent,
		     connection->output_len - connection->output_sent, MSG_DONTWAIT | MSG_NOSIGNAL);

	if (len < 0) {
		connection->broken = errno != EAGAIN && errno != EINTR;
		return;
	}
	connection->output_sent += (size_t)len;
	if (connection->output_sent == connection->output_len) {
		free(connection->output);
		connection->output = NULL;
	}
}

/* Waiting to write is also how a connection with work asks for another turn. */
static uint32_t
rearm(struct connection *connection)
{
	uint32_t events = wants_input(connection) ? EPOLLIN : 0;

	if (connection->output != NULL || has_work(connection))
		events |= EPOLLOUT;
	loop_modify(&connection->owner->daemon->loop, &connection->watch, events);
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

	if ((events & EPOLLIN) != 0 && wants_input(connection))
		receive(connection);
	if (connection->output == NULL && has_work(connection))
		step(connection);
	if (connection->output != NULL)
		transmit(connection);
	if (connection->broken || (events & (EPOLLHUP | EPOLLERR)) != 0 ||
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
		if (loop_add(&owner->daemon->loop, &connection->watch, EPOLLIN) == 0)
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
	loop_remove(&connection->owner->daemon->loop, &connection->watch);
	close(connection->watch.fd);
	free(connection->output);
	free(connection);
}
