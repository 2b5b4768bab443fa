/* SPDX-License-Identifier: BSD-3-Clause */

/* Every counter of the daemon, for whatever shows or exports them. For the control core. */

#ifndef APP_ODMRPD_MONITOR_COUNTER_GROUPS_H
#define APP_ODMRPD_MONITOR_COUNTER_GROUPS_H

#include "app/odmrpd/monitor/monitored.h"

#define MAX_COUNTER_GROUPS 16
#define MAX_GROUP_COUNTERS 128

/* Counters' names are unique across groups, and docs/reference/counters.md has a row for each. */
struct counter_group {
	const char *name;
	const struct counter_info *info;
	unsigned int count;
	/* The counters from first_drop to just before end_of_drops count discards. */
	unsigned int first_drop;
	unsigned int end_of_drops;
	/* Writes `count` totals, which no "clear" command affects. */
	void (*read)(const struct monitored *monitored, uint64_t *values);
};

/* The array ends with a group whose name is NULL. */
extern const struct counter_group counter_groups[];

/* What a counter has gained. A counter that is now lower must have started again from 0. */
static inline uint64_t
counter_gain(uint64_t now, uint64_t before)
{
	return now >= before ? now - before : now;
}

/* Replaces each counter in `now` by its gain since `before`. `size` is in bytes. */
void counters_subtract(void *now, const void *before, size_t size);

#endif
