/* SPDX-License-Identifier: BSD-3-Clause */

/* `top`: the rates of the ports and of the busiest sessions, one screenful each interval. */

#include <stdlib.h>

#include "app/odmrpd/command/answer/session_listing.h"
#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/monitor/counter_groups.h"

#define DEFAULT_INTERVAL_MS 1000
#define DEFAULT_ROWS 15
#define SLICE_SESSIONS 1024

struct sample {
	struct session_key key;
	enum odmrp_role role;
	struct session_stats stats;
};

struct top {
	struct answer_stream stream;
	struct call *call;
	uint32_t passes; /* walks over the sessions; the first only sets a baseline */
	usec_t pass_started;
	usec_t elapsed; /* between the starts of the last two passes */
	struct traffic_stats ports[MAX_PORTS];
	json_t *frame;

	/*
	 * The sessions' counts from the previous pass. A pass reads the old ones at index `read`,
	 * and stores the new ones in the same array at index `written`.
	 */
	struct odmrp_cursor *cursor;
	struct sample *samples;
	size_t capacity;
	size_t count;
	size_t read;
	size_t written;

	/* What the busiest sessions gained in this pass, most packets first. */
	size_t rows;
	size_t busiest_count;
	struct sample busiest[];
};

static json_t *
rate(const struct top *top, uint64_t amount)
{
	return value_count((uint64_t)((double)amount * USEC_PER_SEC / (double)(top->elapsed + 1)));
}

static json_t *
port_rates(struct top *top)
{
	const struct command_context *context = top->call->context;
	json_t *rows = json_array();

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		struct traffic_stats old = top->ports[port];
		struct traffic_stats gained;
		json_t *row;

		if (context->router->control.ports[port].name == NULL)
			continue;
		datapath_port_stats(context->datapath, port, &gained);
		top->ports[port] = gained;
		counters_subtract(&gained, &old, sizeof(gained));
		row = value_row(rows);
		put(row, "port", value_port(&context->router->control, port));
		put(row, "rx_pps", rate(top, gained.rx_packets));
		put(row, "rx_bps", rate(top, 8 * gained.rx_bytes));
		put(row, "tx_pps", rate(top, gained.tx_packets));
		put(row, "tx_bps", rate(top, 8 * gained.tx_bytes));
		put(row, "dropped_pps", rate(top, gained.rx_dropped + gained.tx_dropped));
	}
	return rows;
}

static json_t *
session_rates(const struct top *top)
{
	json_t *rows = json_array();

	for (const struct sample *each = top->busiest; each < top->busiest + top->busiest_count;
	     each++) {
		json_t *row = session_listing_row(rows, &each->key);

		put(row, "role", json_string(odmrp_role_name(each->role)));
		put(row, "pps", rate(top, each->stats.packets));
		put(row, "bps", rate(top, 8 * each->stats.bytes));
		put(row, "duplicate_pps", rate(top, each->stats.duplicates));
	}
	return rows;
}

static void
rank(struct top *top, const struct sample *gained)
{
	size_t place = top->busiest_count;

	for (; place > 0 && top->busiest[place - 1].stats.packets < gained->stats.packets;
	     place--) {
		if (place < top->rows)
			top->busiest[place] = top->busiest[place - 1];
	}
	if (place < top->rows)
		top->busiest[place] = *gained;
	if (top->busiest_count < top->rows)
		top->busiest_count++;
}

/*
 * Finds a session's counts from the previous pass. Every pass visits sessions oldest first, so the
 * samples that are skipped on the way belong to sessions that have ended.
 */
static struct session_stats
previous_stats(struct top *top, const struct session_key *key)
{
	while (top->read < top->count) {
		const struct sample *sample = &top->samples[top->read++];

		if (memcmp(&sample->key, key, sizeof(*key)) == 0)
			return sample->stats;
	}
	return (struct session_stats){0};
}

static void
measure(struct top *top, const struct odmrp_session_view *session)
{
	struct session_stats old = previous_stats(top, &session->key);
	struct sample sample = {.key = session->key, .role = session->role};

	datapath_session_stats(top->call->context->datapath, &sample.key, &sample.stats);
	top->samples[top->written++] = sample;
	counters_subtract(&sample.stats, &old, sizeof(old));
	rank(top, &sample);
}

static bool
start_pass(struct top *top)
{
	const struct router *router = top->call->context->router;
	size_t sessions = odmrp_totals(router->odmrp).sessions;

	if (sessions > top->capacity) {
		struct sample *samples = reallocarray(top->samples, sessions, sizeof(*samples));

		if (samples == NULL)
			return false;
		top->samples = samples;
		top->capacity = sessions;
	}
	top->elapsed = router->control.now - top->pass_started;
	top->pass_started = router->control.now;
	top->read = top->written = top->busiest_count = 0;
	top->frame = json_pack("{so so so}", "interval_ms", value_ms(top->elapsed), "session_count",
			       value_count(sessions), "ports", port_rates(top));
	top->cursor = odmrp_cursor_open(router->odmrp, NULL);
	return top->cursor != NULL;
}

/* Returns whether the pass is complete. Sessions that began during it may wait for the next. */
static bool
continue_pass(struct top *top)
{
	struct odmrp_session_view session;

	for (unsigned int i = 0; i < SLICE_SESSIONS; i++) {
		if (top->written == top->capacity || !odmrp_cursor_next(top->cursor, &session))
			return true;
		if (arguments_select(&top->call->arguments, &session.key))
			measure(top, &session);
	}
	return false;
}

static void
end_pass(struct top *top)
{
	if (top->cursor != NULL)
		odmrp_cursor_close(top->cursor);
	json_decref(top->frame);
	top->cursor = NULL;
	top->frame = NULL;
	top->count = top->written;
}

static bool
next_frame(struct answer_stream *stream, json_t *records)
{
	struct top *top = CONTAINER_OF(stream, struct top, stream);
	uint32_t frames = top->call->arguments.count;

	if (top->cursor == NULL && !start_pass(top))
		return false;
	if (!continue_pass(top))
		return true;
	if (top->passes++ > 0) {
		put(top->frame, "sessions", session_rates(top));
		json_array_append(records, top->frame);
	}
	end_pass(top);
	call_sleep(top->call);
	return frames == 0 || top->passes <= frames;
}

static void
release(struct answer_stream *stream)
{
	struct top *top = CONTAINER_OF(stream, struct top, stream);

	end_pass(top);
	free(top->samples);
	free(top);
}

static void
start_top(struct call *call)
{
	const struct arguments *given = &call->arguments;
	usec_t interval_ms = given->milliseconds != 0 ? given->milliseconds : DEFAULT_INTERVAL_MS;
	size_t rows = given->rows != 0 ? given->rows : DEFAULT_ROWS;
	struct top *top = calloc(1, sizeof(*top) + rows * sizeof(top->busiest[0]));

	if (top == NULL) {
		call_reply(call, NULL);
		return;
	}
	top->stream = (struct answer_stream){next_frame, release};
	top->call = call;
	top->rows = rows;
	call_stream_every(call, &top->stream, interval_ms * USEC_PER_MS);
}

const struct command top_commands[] = {
	{"top" FILTERS " [interval MS] [rows ROWS] [count COUNT]",
	 "Live rates of the ports and the busiest sessions", start_top, LAYOUT_SCREEN},
	{0},
};
