/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A feed is the streamed answer of a trace or capture. It attaches a tracer to the workers, reads
 * their samples, and has its type turn each sample into rows.
 */

#ifndef APP_ODMRPD_COMMAND_TRACE_FEED_H
#define APP_ODMRPD_COMMAND_TRACE_FEED_H

#include "app/odmrpd/command/catalog.h"
#include "lib/datapath/tracer.h"

#define FEED_OPTIONS FILTERS " [port PORT|all] [count COUNT]"

struct feed;

struct feed_type {
	enum tracer_kind kind;
	/* Adds the rows for feed->sample, if any. */
	void (*describe)(struct feed *feed);
	/* These two may be NULL. `begin` adds the rows that precede the first sample. */
	void (*begin)(struct feed *feed);
	void (*release)(void *state);
};

struct feed {
	struct answer_stream stream;
	struct call *call;
	const struct feed_type *type;
	void *state;
	struct tracer *tracer;
	bool begun;
	uint64_t left; /* rows left until COUNT is reached; set it to 0 to end */
	uint64_t lost;
	json_t *rows; /* the slice in hand */
	struct tracer_sample sample;
};

/* Answers the call with a feed. Takes over `state`, which the type's release() frees. */
void feed_start(struct call *call, const struct feed_type *type, void *state, uint16_t snaplen);

/* Counts and adds a row that has the sample's time and port. NULL once COUNT is reached. */
json_t *feed_row(struct feed *feed);

#endif
