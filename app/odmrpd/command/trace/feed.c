/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/trace/feed.h"

#include <errno.h>
#include <stdlib.h>
#include <time.h>

#include <rte_cycles.h>

#include "app/odmrpd/command/state.h"

/* The rings are polled, so that a worker makes no system call for a sample. */
#define POLL_INTERVAL (10 * USEC_PER_MS)
#define SLICE_SAMPLES 128
#define SLICE_BYTES 32768

static json_t *
value_time(uint64_t time_ns)
{
	time_t seconds = (time_t)(time_ns / NS_PER_S);
	char text[32];
	struct tm utc;

	strftime(text, sizeof(text), "%FT%T", gmtime_r(&seconds, &utc));
	return json_sprintf("%s.%06uZ", text, (unsigned int)(time_ns % NS_PER_S / 1000));
}

json_t *
feed_row(struct feed *feed)
{
	json_t *row;

	if (feed->left == 0)
		return NULL;
	feed->left--;
	row = value_row(feed->rows);
	put(row, "time", value_time(feed->sample.record.time_ns));
	put(row, "port",
	    value_port(&feed->call->context->router->control, feed->sample.record.port));
	return row;
}

static bool
read_sample(struct feed *feed)
{
	uint64_t lost;
	bool found = tracer_read(feed->tracer, &feed->sample, &lost);

	if (lost > 0) {
		feed->lost += lost;
		feed->call->state->counters[COMMAND_TRACE_LOST] += lost;
		put(value_row(feed->rows), "lost", value_count(lost));
	}
	return found;
}

static bool
next_slice(struct answer_stream *stream, json_t *rows)
{
	struct feed *feed = CONTAINER_OF(stream, struct feed, stream);
	size_t bytes = 0;

	feed->rows = rows;
	if (!feed->begun && feed->type->begin != NULL)
		feed->type->begin(feed);
	feed->begun = true;
	for (unsigned int i = 0; i < SLICE_SAMPLES && bytes < SLICE_BYTES && feed->left > 0; i++) {
		if (!read_sample(feed)) {
			call_sleep(feed->call);
			break;
		}
		bytes += feed->sample.record.kept;
		feed->type->describe(feed);
	}
	return feed->left > 0;
}

static void
release(struct answer_stream *stream)
{
	struct feed *feed = CONTAINER_OF(stream, struct feed, stream);

	tracer_detach(feed->tracer, feed->call->context->datapath);
	if (feed->type->release != NULL)
		feed->type->release(feed->state);
	free(feed);
}

static int
attach(struct feed *feed, uint16_t snaplen)
{
	const struct arguments *given = &feed->call->arguments;
	/* A control message's source and group are in its body, so messages.c filters those. */
	bool by_header = feed->type->kind != TRACER_CONTROL;
	struct tracer_filter filter = {
		.kind = feed->type->kind,
		.ports = given->ports,
		.sources = by_header && given->has_sources ? &given->sources : NULL,
		.groups = by_header && given->has_groups ? &given->groups : NULL,
		.snaplen = snaplen,
	};

	return tracer_attach(&feed->tracer, feed->call->context->datapath, &filter);
}

void
feed_start(struct call *call, const struct feed_type *type, void *state, uint16_t snaplen)
{
	struct feed *feed = calloc(1, sizeof(*feed));
	int ret = -ENOMEM;

	if (feed != NULL) {
		feed->stream = (struct answer_stream){next_slice, release};
		feed->call = call;
		feed->type = type;
		feed->state = state;
		feed->left = call->arguments.count != 0 ? call->arguments.count : UINT64_MAX;
		ret = attach(feed, snaplen);
	}
	if (ret == 0) {
		bool started = call_stream_every(call, &feed->stream, POLL_INTERVAL);

		call->state->counters[started ? COMMAND_TRACES : COMMAND_TRACES_REFUSED]++;
		return;
	}
	if (type->release != NULL)
		type->release(state);
	free(feed);
	call->state->counters[COMMAND_TRACES_REFUSED]++;
	if (ret == -EBUSY)
		call_fail(call, "%d traces and captures are running; end one", MAX_TRACERS);
	else
		call_fail(call, "cannot start: %s", strerror(-ret));
}
