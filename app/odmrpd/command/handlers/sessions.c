/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands that show the base protocol's sessions, routes, forwarding and acknowledgements. */

#include "app/odmrpd/command/answer/session_listing.h"
#include "app/odmrpd/command/catalog.h"

static void
put_upstream(json_t *row, const struct control *control, const struct odmrp_session_view *session)
{
	bool known = session->parent_count > 0;

	put(row, "upstream", known ? value_addr(&session->parents[0].addr) : json_null());
	put(row, "upstream_port",
	    value_port(control, known ? session->parents[0].port : PORT_NONE));
}

static void
describe_session(json_t *rows, const struct command_context *context,
		 const struct odmrp_session_view *session)
{
	const struct control *control = &context->router->control;
	json_t *row = session_listing_row(rows, &session->key);
	struct session_stats stats = {0};

	datapath_session_stats(context->datapath, &session->key, &stats);
	put(row, "role", json_string(odmrp_role_name(session->role)));
	put(row, "forwarding", json_boolean(session->rule.mesh_out != 0));
	put(row, "ingress", value_port(control, session->rule.ingress));
	put_upstream(row, control, session);
	put(row, "mesh_out", value_ports(control, session->rule.mesh_out));
	put(row, "host_out", value_ports(control, session->rule.host_out));
	put(row, "packets", value_count(stats.packets));
	put(row, "bytes", value_count(stats.bytes));
	put(row, "duplicates", value_count(stats.duplicates));
}

static void
describe_route(json_t *rows, const struct command_context *context,
	       const struct odmrp_session_view *session)
{
	const struct control *control = &context->router->control;
	json_t *others;
	json_t *row;

	if (!session->has_route)
		return;
	others = json_array();
	for (unsigned int i = 1; i < session->parent_count; i++)
		json_array_append_new(others, value_addr(&session->parents[i].addr));
	row = session_listing_row(rows, &session->key);
	put_upstream(row, control, session);
	put(row, "hops",
	    session->hops == ODMRP_HOPS_UNKNOWN ? json_null() : value_count(session->hops));
	put(row, "seq", value_count(session->seq));
	put(row, "age_ms", value_ms(control->now - session->route_refreshed));
	put(row, "expires_ms", value_ms_until(control, session->route_expires));
	put(row, "other_parents", others);
}

static void
describe_forwarding(json_t *rows, const struct command_context *context,
		    const struct odmrp_session_view *session)
{
	const struct control *control = &context->router->control;
	json_t *row;

	if (session->forwarding_ports == 0)
		return;
	row = session_listing_row(rows, &session->key);
	put(row, "ports", value_ports(control, session->forwarding_ports));
	put(row, "expires_ms", value_ms_until(control, session->forwarding_expires));
}

static void
describe_ack(json_t *rows, const struct command_context *context,
	     const struct odmrp_session_view *session)
{
	const struct control *control = &context->router->control;
	bool pending = session->reply == ODMRP_REPLY_PENDING;
	json_t *row;

	if (session->reply == ODMRP_REPLY_NONE)
		return;
	row = session_listing_row(rows, &session->key);
	put_upstream(row, control, session);
	put(row, "seq", value_count(session->seq));
	put(row, "state", json_string(odmrp_reply_state_name(session->reply)));
	put(row, "overheard",
	    json_boolean(session->parent_count > 0 && session->parents[0].overheard));
	put(row, "transmissions", value_count(session->reply_transmissions));
	put(row, "timeout_ms",
	    pending ? value_ms_until(control, session->reply_deadline) : json_null());
}

static void
show_sessions(struct call *call)
{
	session_listing_run(call, describe_session);
}

static void
show_routes(struct call *call)
{
	session_listing_run(call, describe_route);
}

static void
show_forwarding(struct call *call)
{
	session_listing_run(call, describe_forwarding);
}

static void
show_acks(struct call *call)
{
	session_listing_run(call, describe_ack);
}

const struct command session_commands[] = {
	{"show sessions" FILTERS, "What the router does with each stream", show_sessions, NULL},
	{"show routes" FILTERS, "The way back to each source", show_routes, NULL},
	{"show forwarding" FILTERS, "What neighbours asked us to forward", show_forwarding, NULL},
	{"show acks" FILTERS, "What became of each Join Reply", show_acks, NULL},
	{0},
};
