/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/call.h"

#include <unistd.h>

#include "app/odmrpd/command/server/channel.h"

static void
answer_result(struct call *call, json_t *result, bool more)
{
	channel_put(call->channel, json_pack("{so ss* sb}", "result", result, "layout",
					     call->layout, "more", more));
}

void
call_reply(struct call *call, json_t *result)
{
	if (result == NULL)
		call_fail(call, "the daemon is out of memory");
	else
		answer_result(call, result, false);
}

void
call_fail(struct call *call, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	channel_put(call->channel, json_pack("{so}", "error", value_vformat(format, args)));
	va_end(args);
}

void
call_stream(struct call *call, struct answer_stream *stream)
{
	call->stream = stream;
	call->asleep = false;
}

static void
tick(struct watch *watch, uint32_t events)
{
	(void)events;
	event_loop_ticker_clear(watch);
	call_wake(CONTAINER_OF(watch, struct call, ticker));
}

bool
call_stream_every(struct call *call, struct answer_stream *stream, usec_t interval)
{
	struct watch *ticker = &call->ticker;
	int ret = event_loop_add_ticker(call->loop, ticker, interval);

	if (ret < 0) {
		stream->release(stream);
		call_fail(call, "cannot start a timer: %s", strerror(-ret));
		return false;
	}
	ticker->ready = tick;
	call_stream(call, stream);
	return true;
}

void
call_end_stream(struct call *call)
{
	if (call->ticker.ready != NULL) {
		event_loop_remove(call->loop, &call->ticker);
		close(call->ticker.fd);
		call->ticker.ready = NULL;
	}
	call->stream->release(call->stream);
	call->stream = NULL;
}

void
call_continue_stream(struct call *call)
{
	json_t *records = json_array();
	bool more = !channel_has_cancel(call->channel) && call->stream->next(call->stream, records);

	if (!more)
		call_end_stream(call);
	if (channel_has_output(call->channel) || (more && json_array_size(records) == 0))
		json_decref(records);
	else
		answer_result(call, records, more);
}

void
call_sleep(struct call *call)
{
	call->asleep = true;
}

void
call_wake(struct call *call)
{
	call->asleep = false;
	call->woken(call);
}
