/* SPDX-License-Identifier: BSD-3-Clause */

/* The groups and sources that hosts have reported, and their timers (RFC 3376, 6.2 to 6.5). */

#ifndef CONTROL_MEMBERSHIP_GROUPS_H
#define CONTROL_MEMBERSHIP_GROUPS_H

#include "control/membership/message.h"
#include "control/table.h"

struct lan;

struct group_source {
	struct table_entry entry;
	struct ip_addr addr;
	struct group *group;
	struct timer timer; /* stopped while the source is blocked */
	unsigned int queries_left;
	bool listed; /* named by the group record that is being applied */
};

struct group {
	struct table_entry entry;
	struct ip_addr addr;
	struct lan *lan;
	struct ip_addr reporter;
	struct timer timer; /* runs in EXCLUDE mode, and only then */
	struct table sources;
	usec_t older_host_until[GENERATION_FILTERS];
	struct timer query_timer;
	unsigned int queries_left;
	bool changed; /* since group_settle() */
};

static inline bool
group_excludes(const struct group *group)
{
	return timer_is_armed(&group->timer);
}

static inline bool
source_is_blocked(const struct group_source *source)
{
	return !timer_is_armed(&source->timer);
}

struct group *group_find(const struct lan *lan, const struct ip_addr *addr);
/* Adds a group in INCLUDE mode with no sources. NULL, and counted, if it is refused. */
struct group *group_add(struct lan *lan, const struct ip_addr *addr);
/* Enters or prolongs EXCLUDE mode. */
void group_exclude(struct group *group, usec_t lifetime);
/* Call it after every change: frees the group if no host wants it now, and tells the listener. */
void group_settle(struct group *group);
bool group_wants(const struct group *group, const struct ip_addr *source);

struct group_source *source_find(const struct group *group, const struct ip_addr *addr);
/* Adds a source, blocked until source_request(). NULL, and counted, if it is refused. */
struct group_source *source_add(struct group *group, const struct ip_addr *addr);
void source_request(struct group_source *source, usec_t lifetime);
/* Frees the sources for which `unwanted` holds. */
void sources_prune(struct group *group, bool (*unwanted)(const struct group_source *source));

/* Makes every group and source expire, unless a host reports it again within `delay`. */
void groups_expire_within(struct lan *lan, usec_t delay);
/* Frees them all, without telling the listener. */
void groups_clear(struct lan *lan);

#endif
