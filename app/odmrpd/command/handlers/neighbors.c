/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands for the routers that this one hears. */

#include "app/odmrpd/command/answer/listing.h"
#include "app/odmrpd/command/catalog.h"
#include "control/odmrp/inspect.h"

static void
collect_neighbor(void *listing, const struct odmrp_neighbor_view *view)
{
	listing_add(listing, view);
}

static void
collect_neighbors(struct listing *listing, const struct call *call)
{
	odmrp_neighbors(call->context->router->odmrp, collect_neighbor, listing);
}

static json_t *
neighbor_row(json_t *rows, const struct control *control,
	     const struct odmrp_neighbor_view *neighbor)
{
	json_t *row = value_row(rows);

	put(row, "port", value_port(control, neighbor->port));
	put(row, "address", value_addr(&neighbor->addr));
	return row;
}

static void
describe_neighbor(json_t *rows, const struct call *call, const void *item)
{
	const struct control *control = &call->context->router->control;
	const struct odmrp_neighbor_view *neighbor = item;
	json_t *row = neighbor_row(rows, control, neighbor);

	put(row, "mac", value_mac(neighbor->mac));
	put(row, "last_heard_ms", value_ms(control->now - neighbor->last_heard));
	put(row, "sessions", value_count(neighbor->sessions));
	put(row, "blacklisted", json_boolean(neighbor->blacklisted_until != 0));
}

static void
describe_blacklisted(json_t *rows, const struct call *call, const void *item)
{
	const struct control *control = &call->context->router->control;
	const struct odmrp_neighbor_view *neighbor = item;

	if (neighbor->blacklisted_until != 0)
		put(neighbor_row(rows, control, neighbor), "expires_ms",
		    value_ms_until(control, neighbor->blacklisted_until));
}

static void
show_neighbors(struct call *call)
{
	static const struct listing_type type = {sizeof(struct odmrp_neighbor_view),
						 collect_neighbors, describe_neighbor, NULL};

	listing_run(call, &type);
}

static void
show_blacklist(struct call *call)
{
	static const struct listing_type type = {sizeof(struct odmrp_neighbor_view),
						 collect_neighbors, describe_blacklisted, NULL};

	listing_run(call, &type);
}

const struct command neighbor_commands[] = {
	{"show neighbors", "The routers that this one hears", show_neighbors, NULL},
	{"show blacklist", "Neighbours that failed to acknowledge", show_blacklist, NULL},
	{0},
};
