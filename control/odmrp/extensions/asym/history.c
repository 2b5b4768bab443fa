/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/asym/history.h"

#include <stdlib.h>

/* The history has room for this many routers to run max_loop_discoveries each at once. */
#define BUSY_ROUTERS 32

struct history_entry {
	struct table_entry entry;
	struct history_key key;
	struct asym *asym;
	struct timer expiry;
};

static void
forget(struct control *control, struct timer *timer)
{
	struct history_entry *record = CONTAINER_OF(timer, struct history_entry, expiry);

	control_stop(control, timer);
	table_remove(&record->asym->history, &record->entry);
	free(record);
}

/*
 * Discoveries may fill only half of the history, so that a flood of them cannot stop the markings
 * that keep working loops alive.
 */
static uint32_t
capacity_for(const struct odmrp *odmrp, const struct history_key *key)
{
	uint32_t discoveries = BUSY_ROUTERS * odmrp->config.asym.max_loop_discoveries;

	return key->remaining == 0 ? discoveries : 2 * discoveries;
}

bool
history_add(struct asym *asym, const struct history_key *key, usec_t lifetime)
{
	struct odmrp *odmrp = asym->base.odmrp;
	struct history_entry *record;

	if (table_find(&asym->history, key) != NULL)
		return false;
	if (table_count(&asym->history) >= capacity_for(odmrp, key)) {
		odmrp->counters[ODMRP_LOOP_HISTORY_FULL]++;
		return false;
	}
	record = engine_insert(odmrp, &asym->history, sizeof(*record),
			       offsetof(struct history_entry, key), key);
	if (record == NULL)
		return false;
	record->asym = asym;
	record->expiry.fire = forget;
	control_arm(odmrp->control, &record->expiry, lifetime);
	return true;
}

void
history_clear(struct asym *asym)
{
	struct history_entry *record;

	TABLE_FOREACH(record, &asym->history)
		forget(asym->base.odmrp->control, &record->expiry);
}
