/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/answer/listing.h"

#include <stdlib.h>

/* The entries in a slice: about a millisecond's work. */
#define SLICE 128

struct listing {
	struct answer_stream stream;
	struct call *call;
	const struct listing_type *type;
	char *items;
	size_t count;
	size_t capacity;
	size_t next;
	bool incomplete;
};

static void *
item_at(const struct listing *listing, size_t index)
{
	return listing->items + index * listing->type->item_size;
}

static bool
grow(struct listing *listing)
{
	size_t capacity = 2 * listing->capacity + SLICE;
	char *items = reallocarray(listing->items, capacity, listing->type->item_size);

	if (items == NULL)
		return false;
	listing->items = items;
	listing->capacity = capacity;
	return true;
}

void
listing_add(struct listing *listing, const void *item)
{
	if (listing->count < listing->capacity || grow(listing)) {
		memcpy(item_at(listing, listing->count++), item, listing->type->item_size);
		return;
	}
	listing->incomplete = true;
	if (listing->type->discard != NULL)
		listing->type->discard(item);
}

static bool
next_slice(struct answer_stream *stream, json_t *records)
{
	struct listing *listing = CONTAINER_OF(stream, struct listing, stream);

	for (unsigned int i = 0; i < SLICE && listing->next < listing->count; i++)
		listing->type->describe(records, listing->call, item_at(listing, listing->next++));
	return listing->next < listing->count;
}

static void
release(struct answer_stream *stream)
{
	struct listing *listing = CONTAINER_OF(stream, struct listing, stream);

	for (size_t i = 0; listing->type->discard != NULL && i < listing->count; i++)
		listing->type->discard(item_at(listing, i));
	free(listing->items);
	free(listing);
}

void
listing_run(struct call *call, const struct listing_type *type)
{
	struct listing *listing = malloc(sizeof(*listing));

	if (listing != NULL) {
		*listing = (struct listing){
			.stream = {next_slice, release}, .call = call, .type = type};
		type->collect(listing, call);
		if (!listing->incomplete) {
			call_stream(call, &listing->stream);
			return;
		}
		release(&listing->stream);
	}
	call_reply(call, NULL);
}
