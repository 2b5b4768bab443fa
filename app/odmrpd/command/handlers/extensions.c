/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands that show the extensions for one-way links, local repair and the group-wide mesh. */

#include "app/odmrpd/command/answer/session_listing.h"
#include "app/odmrpd/command/catalog.h"
#include "control/odmrp/extensions/asym/asym.h"
#include "control/odmrp/extensions/repair.h"

static void
describe_loop(json_t *rows, const struct command_context *context,
	      const struct odmrp_session_view *session)
{
	struct odmrp_loop_view loop;
	json_t *routers;
	json_t *row;

	if (!odmrp_loop_find(context->router->odmrp, &session->key, &loop))
		return;
	routers = json_array();
	for (unsigned int i = 0; i < loop.count; i++)
		json_array_append_new(routers, value_addr(&loop.routers[i]));
	row = session_listing_row(rows, &session->key);
	put(row, "state", json_string(odmrp_loop_state_name(loop.state)));
	put(row, "summit",
	    loop.summit != 0 ? value_addr(&loop.routers[loop.summit - 1]) : json_null());
	put(row, "routers", routers);
}

static void
describe_repair(json_t *rows, const struct command_context *context,
		const struct odmrp_session_view *session)
{
	struct odmrp_repair_view repair;
	json_t *row;

	if (!odmrp_repair_find(context->router->odmrp, &session->key, &repair))
		return;
	row = session_listing_row(rows, &session->key);
	put(row, "part", json_string(odmrp_repair_part_name(repair.part)));
	put(row, "lost", value_addr(&repair.lost));
	put(row, "seq", value_count(repair.seq));
	put(row, "age_ms", value_ms(context->router->control.now - repair.at));
}

static void
describe_group(json_t *rows, const struct command_context *context,
	       const struct odmrp_session_view *session)
{
	const struct odmrp *odmrp = context->router->odmrp;
	struct odmrp_group_view group;
	json_t *row;

	if (!odmrp_group_find(odmrp, &session->key.group, &group))
		return;
	row = session_listing_row(rows, &session->key);
	put(row, "asked", json_boolean(session->forwarding_ports != 0));
	put(row, "group_mesh",
	    json_boolean(odmrp_running_config(odmrp)->group_mesh.enabled && group.forwarded > 0));
	put(row, "sources", value_count(group.sessions));
	put(row, "sources_relayed", value_count(group.forwarded));
}

static void
show_loops(struct call *call)
{
	session_listing_run(call, describe_loop);
}

static void
show_repairs(struct call *call)
{
	session_listing_run(call, describe_repair);
}

static void
show_groups(struct call *call)
{
	session_listing_run(call, describe_group);
}

const struct command extension_commands[] = {
	{"show loops" FILTERS, "Our loops round one-way links", show_loops, NULL},
	{"show repairs" FILTERS, "Our part in recent local repairs", show_repairs, NULL},
	{"show groups" FILTERS, "What the group-wide mesh forwards", show_groups, NULL},
	{0},
};
