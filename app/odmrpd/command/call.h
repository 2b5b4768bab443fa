/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A call is one command in progress: its handler's arguments, and the ways to answer. For the
 * control core.
 */

#ifndef APP_ODMRPD_COMMAND_CALL_H
#define APP_ODMRPD_COMMAND_CALL_H

#include "app/odmrpd/command/context.h"
#include "app/odmrpd/command/server/protocol.h"
#include "app/odmrpd/command/syntax/arguments.h"
#include "app/odmrpd/monitor/value.h"

struct answer_stream;
struct channel;
struct command_state;

/* One command in progress. A handler may keep the pointer until its command has ended. */
struct call {
	const struct command_context *context;
	struct command_state *state;
	struct arguments arguments;
	const char *layout;

	/* The rest is for call.c and the connection that owns the call, not for handlers. */
	struct channel *channel; /* where the answer goes */
	struct event_loop *loop;
	void (*woken)(struct call *call); /* asks the connection for another turn */
	struct answer_stream *stream;	  /* NULL unless a streamed answer is in progress */
	struct watch ticker;		  /* `ready` is NULL unless the stream has a ticker */
	bool asleep;
};

/* The configuration in force. A reload replaces it, so do not keep the pointer. */
static inline const struct config *
call_config(const struct call *call)
{
	return call->context->host->config(call->context->host);
}

/*
 * A command's row in the catalog. `syntax` is keywords in lower case and the placeholders of
 * syntax/placeholders.c in upper case. It may end in options, each "[keyword PLACEHOLDER]", which
 * the user may give in any order.
 */
struct command {
	const char *syntax;
	const char *help;
	/* Must call one of call_reply(), call_fail() and call_stream(). */
	void (*run)(struct call *call);
	const char *layout; /* a LAYOUT_*, or NULL */
};

/* Each of these ends the command. `result` is taken over; NULL means that memory ran out. */
void call_reply(struct call *call, json_t *result);
void call_fail(struct call *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

/*
 * An answer that is sent in slices: an array that is too long for one turn of the loop, or whose
 * records come over time. The handler embeds this in its own state.
 */
struct answer_stream {
	/*
	 * Appends a few records, and returns whether more will follow. It runs at most once a turn,
	 * and only when the client has taken the last slice, so nothing piles up for a slow client.
	 * A command that streams only in order to wait may instead call call_reply() and return
	 * false.
	 */
	bool (*next)(struct answer_stream *stream, json_t *records);
	/* Frees the stream, once it has ended, been cancelled, or lost its client. */
	void (*release)(struct answer_stream *stream);
};

void call_stream(struct call *call, struct answer_stream *stream);

/* A stream with nothing to send calls call_sleep() in next(), and rests until call_wake(). */
void call_sleep(struct call *call);
void call_wake(struct call *call);

/*
 * As call_stream(), with a call_wake() each interval. If the timer cannot be started, this releases
 * the stream, fails the call and returns false.
 */
bool call_stream_every(struct call *call, struct answer_stream *stream, usec_t interval);

/* For the connection: sends the next slice of the call's stream, or ends it if it was cancelled. */
void call_continue_stream(struct call *call);
/* For the connection: releases the call's stream without an answer. */
void call_end_stream(struct call *call);

#endif
