/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/inspect.h"

#include <sys/param.h>

#include "control/membership/lan.h"

const struct counter_info membership_counter_info[] = {MEMBERSHIP_COUNTERS(COUNTER_INFO)};

const uint64_t *
membership_counters(const struct membership *membership)
{
	return membership->counters;
}

const char *
lan_state_name(enum lan_state state)
{
	static const char *const names[] = {
		[LAN_DOWN] = "down",
		[LAN_CANDIDATE] = "candidate",
		[LAN_DESIGNATED] = "designated",
		[LAN_STANDBY] = "standby",
	};

	return names[state];
}

bool
membership_view_lan(const struct membership *membership, unsigned int port, enum ip_family family,
		    struct lan_view *view)
{
	const struct lan *lan = &membership->ports[port].lans[family];

	if (!membership->ports[port].is_host)
		return false;
	*view = (struct lan_view){
		.state = lan->designation.state,
		.is_querier = querier_is_self(lan),
		.querier = lan->addr,
		.version = version_of_generation(family, querier_generation(lan)),
		.query_interval = querier_interval(lan),
		.robustness = querier_robustness(lan),
		.groups = table_count(&lan->groups),
	};
	if (view->state == LAN_DESIGNATED)
		view->designated = lan->addr;
	if (view->state == LAN_STANDBY) {
		view->designated = lan->designation.peer;
		view->designated_expires = lan_time_left(lan, &lan->designation.timer);
	}
	if (!view->is_querier) {
		view->querier = lan->querier.other.addr;
		view->querier_expires = lan_time_left(lan, &lan->querier.timer);
	}
	return true;
}

static struct member_view
view_group(const struct group *group)
{
	const struct lan *lan = group->lan;
	enum generation oldest = oldest_generation(group->older_host_until, lan->control->now);
	struct member_view view = {
		.port = lan->port,
		.group = group->addr,
		.exclude = group_excludes(group),
		.version = version_of_generation(lan->family, oldest),
		.reporter = group->reporter,
		.expires = lan_time_left(lan, &group->timer),
		.source_count = table_count(&group->sources),
		.entry = group,
	};
	const struct group_source *source;

	TABLE_FOREACH(source, &group->sources)
		view.expires = MAX(view.expires, lan_time_left(lan, &source->timer));
	return view;
}

static struct member_view
view_join(unsigned int port, const struct join *join)
{
	bool any = ip_addr_is_unspecified(&join->key.source);

	return (struct member_view){
		.port = port,
		.group = join->key.group,
		.is_static = true,
		.exclude = any,
		.expires = TIME_NEVER,
		.source_count = any ? 0 : 1,
		.entry = join,
	};
}

void
membership_visit_members(const struct membership *membership, unsigned int port,
			 member_visit_fn *visit, void *context)
{
	const struct membership_port *state = &membership->ports[port];
	struct member_view view;
	const struct join *join;
	const struct group *group;

	TABLE_FOREACH(join, &state->joins) {
		view = view_join(port, join);
		visit(context, &view);
	}
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		TABLE_FOREACH(group, &state->lans[family].groups) {
			view = view_group(group);
			visit(context, &view);
		}
	}
}

static void
visit_learned(const struct group *group, member_source_visit_fn *visit, void *context)
{
	const struct group_source *source;

	TABLE_FOREACH(source, &group->sources) {
		struct member_source_view view = {
			.source = source->addr,
			.blocked = source_is_blocked(source),
			.expires = lan_time_left(group->lan, &source->timer),
		};

		visit(context, &view);
	}
}

void
membership_visit_sources(const struct membership *membership, const struct member_view *member,
			 member_source_visit_fn *visit, void *context)
{
	(void)membership;
	if (!member->is_static) {
		visit_learned(member->entry, visit, context);
	} else if (member->source_count > 0) {
		const struct join *join = member->entry;

		visit(context, &(struct member_source_view){join->key.source, false, TIME_NEVER});
	}
}
