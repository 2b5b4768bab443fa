/* SPDX-License-Identifier: BSD-3-Clause */

/* The queries that ask who else wants what a host has left (RFC 3376, 6.6.1 and 6.6.3). */

#ifndef CONTROL_MEMBERSHIP_LEAVES_H
#define CONTROL_MEMBERSHIP_LEAVES_H

#include "control/membership/groups.h"

/*
 * Asks about the requested sources that are `in_doubt`, and perhaps about the whole group. They
 * expire soon unless a host answers. Does nothing unless we are the querier.
 */
void leaves_query(struct group *group, bool (*in_doubt)(const struct group_source *source),
		  bool whole_group);

/* Another router has sent a query for a group: shortens our timers as that router does its own. */
void leaves_hear_query(struct lan *lan, const struct membership_message *query);

#endif
