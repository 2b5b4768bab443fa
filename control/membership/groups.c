/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/lan.h"

#include <stdlib.h>

struct group_source *
source_find(const struct group *group, const struct ip_addr *addr)
{
	return table_find(&group->sources, addr);
}

static void
source_free(struct group *group, struct group_source *source)
{
	control_stop(group->lan->control, &source->timer);
	table_remove(&group->sources, &source->entry);
	lan_port(group->lan)->sources--;
	group->changed = true;
	free(source);
}

static void
source_expired(struct control *control, struct timer *timer)
{
	struct group_source *source = CONTAINER_OF(timer, struct group_source, timer);
	struct group *group = source->group;

	(void)control;
	group->changed = true;
	if (!group_excludes(group))
		source_free(group, source);
	group_settle(group);
}

static void
refuse(const struct lan *lan, enum membership_counter reason, const struct ip_addr *group,
       const char *key)
{
	lan_count(lan, reason);
	control_log(lan->control, CONTROL_WARNING, "%s: no room for a report of %s; raise %s",
		    lan_name(lan), ip_addr_text(group).s, key);
}

struct group_source *
source_add(struct group *group, const struct ip_addr *addr)
{
	struct lan *lan = group->lan;
	struct group_source *source;

	if (lan_port(lan)->sources >= lan->membership->config.max_sources_per_port) {
		refuse(lan, MEMBERSHIP_SOURCE_LIMIT, &group->addr, "max_sources_per_port");
		return NULL;
	}
	source = table_insert(&group->sources, sizeof(*source), offsetof(struct group_source, addr),
			      addr);
	if (source == NULL) {
		lan_count(lan, MEMBERSHIP_NO_MEMORY);
		return NULL;
	}
	source->group = group;
	source->timer.fire = source_expired;
	lan_port(lan)->sources++;
	group->changed = true;
	return source;
}

void
source_request(struct group_source *source, usec_t lifetime)
{
	source->group->changed |= source_is_blocked(source);
	control_arm(source->group->lan->control, &source->timer, lifetime);
}

void
sources_prune(struct group *group, bool (*unwanted)(const struct group_source *source))
{
	struct group_source *source;

	TABLE_FOREACH(source, &group->sources) {
		if (unwanted(source))
			source_free(group, source);
	}
}

struct group *
group_find(const struct lan *lan, const struct ip_addr *addr)
{
	return table_find(&lan->groups, addr);
}

static unsigned int *
group_tally(const struct lan *lan, const struct ip_addr *addr)
{
	struct membership_port *port = lan_port(lan);

	return ip_addr_is_routable_group(addr) ? &port->routable_groups : &port->local_groups;
}

static void
group_free(struct group *group)
{
	struct lan *lan = group->lan;
	struct group_source *source;

	TABLE_FOREACH(source, &group->sources)
		source_free(group, source);
	control_stop(lan->control, &group->timer);
	control_stop(lan->control, &group->query_timer);
	table_remove(&lan->groups, &group->entry);
	(*group_tally(lan, &group->addr))--;
	free(group);
}

/* Back to INCLUDE mode, with the sources that are still requested (RFC 3376, 6.5). */
static void
group_expired(struct control *control, struct timer *timer)
{
	struct group *group = CONTAINER_OF(timer, struct group, timer);

	(void)control;
	sources_prune(group, source_is_blocked);
	group->changed = true;
	group_settle(group);
}

struct group *
group_add(struct lan *lan, const struct ip_addr *addr)
{
	struct group *group;

	if (*group_tally(lan, addr) >= lan->membership->config.max_groups_per_port) {
		refuse(lan, MEMBERSHIP_GROUP_LIMIT, addr, "max_groups_per_port");
		return NULL;
	}
	group = table_insert(&lan->groups, sizeof(*group), offsetof(struct group, addr), addr);
	if (group == NULL) {
		lan_count(lan, MEMBERSHIP_NO_MEMORY);
		return NULL;
	}
	group->lan = lan;
	group->timer.fire = group_expired;
	group->sources = (struct table){.seed = lan->groups.seed, .key_len = sizeof(*addr)};
	(*group_tally(lan, addr))++;
	return group;
}

void
group_exclude(struct group *group, usec_t lifetime)
{
	group->changed |= !group_excludes(group);
	control_arm(group->lan->control, &group->timer, lifetime);
}

void
group_settle(struct group *group)
{
	const struct lan *lan = group->lan;
	struct ip_addr addr = group->addr;
	bool changed = group->changed;

	group->changed = false;
	if (!group_excludes(group) && table_count(&group->sources) == 0)
		group_free(group);
	if (changed)
		lan_group_changed(lan, &addr);
}

bool
group_wants(const struct group *group, const struct ip_addr *source)
{
	const struct group_source *entry = source_find(group, source);

	return entry != NULL ? !source_is_blocked(entry) : group_excludes(group);
}

void
groups_expire_within(struct lan *lan, usec_t delay)
{
	struct group *group;
	struct group_source *source;

	TABLE_FOREACH(group, &lan->groups) {
		lan_hasten(lan, &group->timer, delay);
		TABLE_FOREACH(source, &group->sources)
			lan_hasten(lan, &source->timer, delay);
	}
}

void
groups_clear(struct lan *lan)
{
	struct group *group;

	TABLE_FOREACH(group, &lan->groups)
		group_free(group);
}
