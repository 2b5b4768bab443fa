/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Lists a large table without holding up the loop. Its entries are copied at once, which is quick,
 * and become JSON a slice at a time.
 */

#ifndef APP_ODMRPD_COMMAND_ANSWER_LISTING_H
#define APP_ODMRPD_COMMAND_ANSWER_LISTING_H

#include "app/odmrpd/command/call.h"

struct listing;

struct listing_type {
	size_t item_size;
	/* Calls listing_add() for each entry. */
	void (*collect)(struct listing *listing, const struct call *call);
	/* Appends the item's rows, if it has any to show. */
	void (*describe)(json_t *rows, const struct call *call, const void *item);
	void (*discard)(const void *item); /* NULL if items own nothing */
};

/* Answers the call with the rows of all the entries. */
void listing_run(struct call *call, const struct listing_type *type);

/* Copies an item into the listing, which takes over whatever the item owns. */
void listing_add(struct listing *listing, const void *item);

#endif
