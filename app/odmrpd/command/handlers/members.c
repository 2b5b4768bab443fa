/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands for membership on the host ports. */

#include <errno.h>

#include "app/odmrpd/command/answer/listing.h"
#include "app/odmrpd/command/catalog.h"
#include "control/membership/inspect.h"

struct member {
	struct member_view view;
	json_t *sources; /* the included or excluded sources; NULL for none */
};

struct member_walk {
	struct listing *listing;
	const struct call *call;
	bool link_local;
	struct member member;
	bool names_filtered_source;
};

static void
collect_source(void *context, const struct member_source_view *source)
{
	struct member_walk *walk = context;

	if (source->blocked != walk->member.view.exclude)
		return;
	if (walk->member.sources == NULL)
		walk->member.sources = json_array();
	json_array_append_new(walk->member.sources, value_addr(&source->source));
	walk->names_filtered_source |=
		arguments_select_source(&walk->call->arguments, &source->source);
}

/* Whether the member wants any source that the command's `source` filter selects. */
static bool
wants_filtered_source(const struct member_walk *walk)
{
	const struct arguments *arguments = &walk->call->arguments;
	enum ip_family family = ip_addr_family(&arguments->sources.addr);

	if (!arguments->has_sources)
		return true;
	if (!walk->member.view.exclude)
		return walk->names_filtered_source;
	return family == ip_addr_family(&walk->member.view.group) &&
	       (!walk->names_filtered_source ||
		arguments->sources.length < 8 * ip_family_len(family));
}

static void
discard_member(const void *item)
{
	json_decref(((const struct member *)item)->sources);
}

static void
collect_member(void *context, const struct member_view *view)
{
	struct member_walk *walk = context;

	if (!arguments_select_group(&walk->call->arguments, &view->group) ||
	    !(walk->link_local || ip_addr_is_routable_group(&view->group)))
		return;
	walk->member = (struct member){.view = *view};
	walk->names_filtered_source = false;
	membership_visit_sources(walk->call->context->router->membership, view, collect_source,
				 walk);
	if (wants_filtered_source(walk))
		listing_add(walk->listing, &walk->member);
	else
		discard_member(&walk->member);
}

static void
collect_members(struct listing *listing, const struct call *call, bool link_local)
{
	struct member_walk walk = {.listing = listing, .call = call, .link_local = link_local};

	for (unsigned int port = 0; port < MAX_PORTS; port++)
		membership_visit_members(call->context->router->membership, port, collect_member,
					 &walk);
}

static void
collect_routable(struct listing *listing, const struct call *call)
{
	collect_members(listing, call, call->arguments.has_groups);
}

static void
collect_all(struct listing *listing, const struct call *call)
{
	collect_members(listing, call, true);
}

static void
describe_member(json_t *rows, const struct call *call, const void *item)
{
	const struct member *member = item;
	const struct member_view *view = &member->view;
	json_t *row = value_row(rows);

	put(row, "port", value_port(&call->context->router->control, view->port));
	put(row, "group", value_addr(&view->group));
	put(row, "mode", json_string(view->exclude ? "exclude" : "include"));
	put(row, "static", json_boolean(view->is_static));
	put(row, "version", view->is_static ? json_null() : value_count(view->version));
	put(row, "reporter", value_addr(&view->reporter));
	put(row, "expires_ms", value_ms(view->expires));
	put(row, "sources", member->sources != NULL ? json_incref(member->sources) : json_array());
}

static void
show_members(struct call *call)
{
	static const struct listing_type type = {sizeof(struct member), collect_routable,
						 describe_member, discard_member};

	listing_run(call, &type);
}

static void
show_all_members(struct call *call)
{
	static const struct listing_type type = {sizeof(struct member), collect_all,
						 describe_member, discard_member};

	listing_run(call, &type);
}

static void
list_lans(struct call *call, void (*describe)(json_t *row, const struct lan_view *lan))
{
	const struct router *router = call->context->router;
	json_t *rows = json_array();
	struct lan_view lan;

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
			json_t *row;

			if (!membership_view_lan(router->membership, port, family, &lan))
				continue;
			row = value_row(rows);
			put(row, "port", value_port(&router->control, port));
			put(row, "family", value_family(family));
			describe(row, &lan);
		}
	}
	call_reply(call, rows);
}

static void
describe_lan(json_t *row, const struct lan_view *lan)
{
	put(row, "state", json_string(lan_state_name(lan->state)));
	put(row, "designated", value_addr(&lan->designated));
	put(row, "expires_ms",
	    lan->state == LAN_STANDBY ? value_ms(lan->designated_expires) : json_null());
	put(row, "groups", value_count(lan->groups));
}

static void
describe_querier(json_t *row, const struct lan_view *lan)
{
	put(row, "querier", value_addr(&lan->querier));
	put(row, "is_querier", json_boolean(lan->is_querier));
	put(row, "version", value_count(lan->version));
	put(row, "interval_ms", value_ms(lan->query_interval));
	put(row, "robustness", value_count(lan->robustness));
	put(row, "expires_ms", lan->is_querier ? json_null() : value_ms(lan->querier_expires));
}

static void
show_lans(struct call *call)
{
	list_lans(call, describe_lan);
}

static void
show_queriers(struct call *call)
{
	list_lans(call, describe_querier);
}

static const char *
refusal(int error)
{
	switch (error) {
	case -EEXIST:
		return "it is joined already";
	case -ENOENT:
		return "there is no such static join; \"show members\" lists them";
	case -ENOSPC:
		return "the port has max_groups_per_port groups or max_sources_per_port sources";
	case -EINVAL:
		return "the group and the source must be routable, and of one family";
	default:
		return strerror(-error);
	}
}

static void
change_membership(struct call *call, bool joining)
{
	const struct session_key *key = &call->arguments.key;
	const struct router *router = call->context->router;
	unsigned int port = call->arguments.port;
	int ret = (joining ? membership_join : membership_leave)(router->membership, port, key);

	if (ret < 0)
		call_fail(call, "cannot %s %s on %s: %s", joining ? "join" : "leave",
			  ip_addr_text(&key->group).s, router->control.ports[port].name,
			  refusal(ret));
	else
		call_reply(call,
			   json_pack("{so so so sb}", "port", value_port(&router->control, port),
				     "group", value_addr(&key->group), "source",
				     value_addr(&key->source), "joined", joining));
}

static void
join(struct call *call)
{
	change_membership(call, true);
}

static void
leave(struct call *call)
{
	change_membership(call, false);
}

const struct command member_commands[] = {
	{"show members" FILTERS, "Groups that hosts or static joins want", show_members, NULL},
	{"show members all", "The same, with link-local groups", show_all_members, NULL},
	{"show lans", "Which router serves each host port's LAN", show_lans, NULL},
	{"show queriers", "The IGMP and MLD querier of each host port", show_queriers, NULL},
	{"join HOST-PORT GROUP [source SOURCE]", "Add a static member", join, NULL},
	{"leave HOST-PORT GROUP [source SOURCE]", "Remove a static member", leave, NULL},
	{0},
};
