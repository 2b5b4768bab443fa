/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/reports.h"

#include <sys/param.h>

#include "control/membership/lan.h"
#include "control/membership/leaves.h"

/* Sets `listed` on exactly those of the group's sources that are in the list. */
static void
mark_listed(struct group *group, const struct source_list *list)
{
	struct group_source *source;

	TABLE_FOREACH(source, &group->sources)
		source->listed = false;
	for (unsigned int i = 0; i < list->count; i++) {
		struct ip_addr addr = source_list_get(list, i);

		source = source_find(group, &addr);
		if (source != NULL)
			source->listed = true;
	}
}

static bool
is_listed(const struct group_source *source)
{
	return source->listed;
}

static bool
is_unlisted(const struct group_source *source)
{
	return !source->listed;
}

/*
 * Adds the sources that a host excludes. In INCLUDE mode no one had asked for them, so they are
 * blocked; in EXCLUDE mode another host may still want them, so they get `lifetime`.
 */
static void
add_excluded(struct group *group, const struct source_list *list, usec_t lifetime)
{
	for (unsigned int i = 0; i < list->count; i++) {
		struct ip_addr addr = source_list_get(list, i);
		struct group_source *source;

		if (source_find(group, &addr) != NULL)
			continue;
		source = source_add(group, &addr);
		if (source == NULL)
			continue;
		source->listed = true;
		if (group_excludes(group))
			source_request(source, lifetime);
	}
}

static void
allow(struct group *group, const struct source_list *list, usec_t lifetime)
{
	for (unsigned int i = 0; i < list->count; i++) {
		struct ip_addr addr = source_list_get(list, i);
		struct group_source *source = source_find(group, &addr);

		if (source == NULL)
			source = source_add(group, &addr);
		if (source != NULL)
			source_request(source, lifetime);
	}
}

/* The two tables of RFC 3376, 6.4, with the rows for both filter modes folded together. */
static void
apply(struct group *group, const struct group_record *record, usec_t lifetime)
{
	const struct source_list *list = &record->sources;
	usec_t group_left = lan_time_left(group->lan, &group->timer);

	switch (record->type) {
	case RECORD_IS_INCLUDE:
	case RECORD_ALLOW:
		allow(group, list, lifetime);
		break;
	case RECORD_TO_INCLUDE:
		allow(group, list, lifetime);
		mark_listed(group, list);
		leaves_query(group, is_unlisted, group_excludes(group));
		break;
	case RECORD_BLOCK:
		mark_listed(group, list);
		if (group_excludes(group))
			add_excluded(group, list, group_left);
		leaves_query(group, is_listed, false);
		break;
	case RECORD_IS_EXCLUDE:
	case RECORD_TO_EXCLUDE:
		mark_listed(group, list);
		sources_prune(group, is_unlisted);
		add_excluded(group, list,
			     record->type == RECORD_TO_EXCLUDE ? group_left : lifetime);
		group_exclude(group, lifetime);
		if (record->type == RECORD_TO_EXCLUDE)
			leaves_query(group, is_listed, false);
		break;
	}
}

/*
 * Older hosts cannot answer queries about sources, and IGMPv1 hosts none about leaves. So this
 * takes out of a record whatever could cut them off, and returns false if nothing is left.
 */
static bool
suit_older_hosts(struct group_record *record, enum generation oldest)
{
	if (oldest == GENERATION_FILTERS)
		return true;
	if (record->type == RECORD_TO_EXCLUDE)
		record->sources.count = 0;
	if (record->type == RECORD_TO_INCLUDE && oldest == GENERATION_JOINS)
		record->type = RECORD_ALLOW;
	return record->type != RECORD_BLOCK;
}

static bool
wants_something(const struct group_record *record)
{
	if (record->type == RECORD_IS_EXCLUDE || record->type == RECORD_TO_EXCLUDE)
		return true;
	return record->type != RECORD_BLOCK && record->sources.count > 0;
}

static void
receive_record(struct lan *lan, const struct ip_addr *sender, struct group_record *record,
	       enum generation generation)
{
	struct group *group = group_find(lan, &record->group);
	usec_t lifetime = querier_membership_time(lan, generation);
	enum generation oldest;

	if (group == NULL && wants_something(record))
		group = group_add(lan, &record->group);
	if (group == NULL)
		return;
	if (wants_something(record)) {
		group->reporter = *sender;
		if (generation != GENERATION_FILTERS)
			group->older_host_until[generation] = lan->control->now + lifetime;
	}
	oldest = oldest_generation(group->older_host_until, lan->control->now);
	if (suit_older_hosts(record, MIN(oldest, querier_generation(lan))))
		apply(group, record, lifetime);
	group_settle(group);
}

void
reports_receive(struct lan *lan, const struct ip_addr *sender,
		const struct membership_message *message)
{
	struct record_list records = message->records;
	struct group_record record = {
		.type = message->type == MESSAGE_JOIN ? RECORD_IS_EXCLUDE : RECORD_TO_INCLUDE,
		.group = message->group,
	};
	enum membership_counter fault;

	if (message->type != MESSAGE_REPORT)
		receive_record(lan, sender, &record, message->generation);
	while (records.count > 0) {
		if (record_list_take(&records, &record, &fault))
			receive_record(lan, sender, &record, message->generation);
		else
			lan_count(lan, fault);
	}
}

bool
reports_name_routable_group(const struct membership_message *message)
{
	struct record_list records = message->records;
	struct group_record record;
	enum membership_counter fault;

	while (records.count > 0) {
		if (record_list_take(&records, &record, &fault) &&
		    ip_addr_is_routable_group(&record.group))
			return true;
	}
	return ip_addr_is_routable_group(&message->group);
}
