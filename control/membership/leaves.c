/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/leaves.h"

#include <sys/param.h>

#include "control/membership/lan.h"

static usec_t
own_interval(const struct lan *lan)
{
	return lan->membership->config.last_member_interval_ms * USEC_PER_MS;
}

/* The Last Member Query Time, with a margin for an answer that is sent at the last moment. */
static usec_t
leave_time(const struct lan *lan, usec_t interval)
{
	return querier_robustness(lan) * interval + interval / 4;
}

/* Whether a host has answered since the leave, as shown by a timer that has been extended. */
static bool
is_confirmed(const struct lan *lan, const struct timer *timer)
{
	return lan_time_left(lan, timer) > leave_time(lan, own_interval(lan));
}

static void
send_query(const struct group *group, bool suppress, const struct source_list *sources)
{
	struct membership_message query = {
		.group = group->addr,
		.sources = *sources,
		.max_response = own_interval(group->lan),
		.suppress = suppress,
	};

	querier_send(group->lan, &query);
}

/* Sources that a host has answered for go in queries of their own, which other routers ignore. */
static void
send_source_queries(const struct group *group, bool confirmed)
{
	uint8_t wire[QUERY_MAX_SOURCES * sizeof(struct ip_addr)];
	struct source_list list = {.family = group->lan->family, .wire = wire};
	size_t addr_len = ip_family_len(list.family);
	struct group_source *source;

	TABLE_FOREACH(source, &group->sources) {
		if (source->queries_left > 0 &&
		    is_confirmed(group->lan, &source->timer) == confirmed)
			memcpy(wire + addr_len * list.count++, ip_addr_wire(&source->addr),
			       addr_len);
		if (list.count == QUERY_MAX_SOURCES) {
			send_query(group, confirmed, &list);
			list.count = 0;
		}
	}
	if (list.count > 0)
		send_query(group, confirmed, &list);
}

/* Counts off one query. Returns whether more are to come. */
static bool
count_down(unsigned int *queries_left)
{
	return *queries_left > 0 && --*queries_left > 0;
}

static void
send_pending(struct control *control, struct timer *timer)
{
	struct group *group = CONTAINER_OF(timer, struct group, query_timer);
	bool more;
	struct group_source *source;

	if (group->queries_left > 0)
		send_query(group, is_confirmed(group->lan, &group->timer),
			   &(struct source_list){0});
	send_source_queries(group, true);
	send_source_queries(group, false);

	more = count_down(&group->queries_left);
	TABLE_FOREACH(source, &group->sources)
		more |= count_down(&source->queries_left);
	if (more)
		control_arm(control, timer, own_interval(group->lan));
}

/*
 * Starts the queries for a group or source. Returns false if no one wanted it, or if its queries
 * are already under way, since hosts repeat their leaves.
 */
static bool
start_asking(const struct lan *lan, struct timer *timer, unsigned int *queries_left)
{
	if (!timer_is_armed(timer) || (*queries_left > 0 && !is_confirmed(lan, timer)))
		return false;
	lan_hasten(lan, timer, leave_time(lan, own_interval(lan)));
	*queries_left = querier_robustness(lan);
	return true;
}

void
leaves_query(struct group *group, bool (*in_doubt)(const struct group_source *source),
	     bool whole_group)
{
	const struct lan *lan = group->lan;
	bool can_name_sources = querier_generation(lan) == GENERATION_FILTERS;
	bool asking;
	struct group_source *source;

	if (!querier_is_self(lan))
		return;
	asking = whole_group && start_asking(lan, &group->timer, &group->queries_left);
	TABLE_FOREACH(source, &group->sources) {
		if (can_name_sources && in_doubt(source))
			asking |= start_asking(lan, &source->timer, &source->queries_left);
	}
	if (asking) {
		group->query_timer.fire = send_pending;
		send_pending(lan->control, &group->query_timer);
	}
}

void
leaves_hear_query(struct lan *lan, const struct membership_message *query)
{
	struct group *group = group_find(lan, &query->group);
	usec_t delay = leave_time(lan, MAX(query->max_response, own_interval(lan)));

	if (group == NULL || query->suppress)
		return;
	/* An IGMPv1 host ignores the query's response time, so its group must not expire early. */
	if (oldest_generation(group->older_host_until, lan->control->now) == GENERATION_JOINS)
		return;
	if (query->sources.count == 0)
		lan_hasten(lan, &group->timer, delay);
	for (unsigned int i = 0; i < query->sources.count; i++) {
		struct ip_addr addr = source_list_get(&query->sources, i);
		struct group_source *source = source_find(group, &addr);

		if (source != NULL)
			lan_hasten(lan, &source->timer, delay);
	}
}
