/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/answer/session_listing.h"

#include <stdlib.h>

/* A slice ends at either limit, which is about a millisecond's work. */
#define SLICE_ROWS 128
#define SLICE_SESSIONS 2048

struct session_walk {
	struct answer_stream stream;
	struct call *call;
	struct odmrp_cursor *cursor;
	session_rows_fn *describe;
};

static bool
next_slice(struct answer_stream *stream, json_t *records)
{
	const struct session_walk *walk = CONTAINER_OF(stream, struct session_walk, stream);
	struct odmrp_session_view session;

	for (unsigned int i = 0; i < SLICE_SESSIONS && json_array_size(records) < SLICE_ROWS; i++) {
		if (!odmrp_cursor_next(walk->cursor, &session))
			return false;
		if (arguments_select(&walk->call->arguments, &session.key))
			walk->describe(records, walk->call->context, &session);
	}
	return true;
}

static void
release(struct answer_stream *stream)
{
	struct session_walk *walk = CONTAINER_OF(stream, struct session_walk, stream);

	odmrp_cursor_close(walk->cursor);
	free(walk);
}

void
session_listing_run(struct call *call, session_rows_fn *describe)
{
	struct session_walk *walk = malloc(sizeof(*walk));
	struct odmrp_cursor *cursor =
		walk != NULL ? odmrp_cursor_open(call->context->router->odmrp, NULL) : NULL;

	if (cursor == NULL) {
		free(walk);
		call_reply(call, NULL);
		return;
	}
	*walk = (struct session_walk){{next_slice, release}, call, cursor, describe};
	call_stream(call, &walk->stream);
}

json_t *
session_listing_row(json_t *rows, const struct session_key *key)
{
	json_t *row = value_row(rows);

	put(row, "source", value_addr(&key->source));
	put(row, "group", value_addr(&key->group));
	return row;
}
