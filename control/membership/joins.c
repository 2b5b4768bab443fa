/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/lan.h"

#include <errno.h>
#include <stdlib.h>

static void
join_free(struct membership_port *port, struct join *join)
{
	table_remove(&port->joins, &join->entry);
	free(join);
}

/* 0.0.0.0 and :: both stand for any source. */
static struct session_key
canonical(const struct session_key *key)
{
	return ip_addr_is_unspecified(&key->source) ? (struct session_key){.group = key->group}
						    : *key;
}

static bool
is_forwardable(const struct session_key *key)
{
	if (!ip_addr_is_routable_group(&key->group))
		return false;
	return ip_addr_is_unspecified(&key->source) ||
	       (ip_addr_is_routable_source(&key->source) &&
		ip_addr_family(&key->source) == ip_addr_family(&key->group));
}

int
membership_join(struct membership *membership, unsigned int port, const struct session_key *key)
{
	struct membership_port *state = &membership->ports[port];
	struct session_key wanted = canonical(key);

	if (!state->is_host || !is_forwardable(key))
		return -EINVAL;
	if (table_find(&state->joins, &wanted) != NULL)
		return -EEXIST;
	if (table_count(&state->joins) >= membership->config.max_groups_per_port) {
		membership->counters[MEMBERSHIP_GROUP_LIMIT]++;
		return -ENOSPC;
	}
	if (table_insert(&state->joins, sizeof(struct join), offsetof(struct join, key), &wanted) ==
	    NULL)
		return -ENOMEM;
	lan_group_changed(&state->lans[ip_addr_family(&wanted.group)], &wanted.group);
	return 0;
}

int
membership_leave(struct membership *membership, unsigned int port, const struct session_key *key)
{
	struct membership_port *state = &membership->ports[port];
	struct session_key wanted = canonical(key);
	struct join *join = table_find(&state->joins, &wanted);

	if (join == NULL)
		return -ENOENT;
	join_free(state, join);
	lan_group_changed(&state->lans[ip_addr_family(&wanted.group)], &wanted.group);
	return 0;
}

bool
joins_want(const struct membership_port *port, const struct session_key *key)
{
	const struct session_key any = {.group = key->group};

	return table_find(&port->joins, &any) != NULL || table_find(&port->joins, key) != NULL;
}

void
joins_clear(struct membership_port *port)
{
	struct join *join;

	TABLE_FOREACH(join, &port->joins)
		join_free(port, join);
}
