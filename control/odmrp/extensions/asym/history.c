/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/asym/history.h"

#include <stdlib.h>

/* Room for this many routers to discover at once as much as we may ourselves. */
#define BUSY_ROUTERS 32

struct memory {
	struct table_entry entry;
	struct history_key key;
	struct asym *asym;
	struct timer expiry;
};

static void
forget(struct control *control, struct timer *timer)
{
	struct memory *memory = CONTAINER_OF(timer, struct memory, expiry);

	control_stop(control, timer);
	table_remove(&memory->asym->history, &memory->entry);
	free(memory);
}

/* Discoveries get only half, so that a flood of them stops no marking of a loop in use. */
static uint32_t
capacity_for(const struct odmrp *odmrp, const struct history_key *key)
{
	uint32_t discoveries = BUSY_ROUTERS * odmrp->config.max_loop_discoveries;

	return key->remaining == 0 ? discoveries : 2 * discoveries;
}

bool
history_add(struct asym *asym, const struct history_key *key, usec_t lifetime)
{
	struct odmrp *odmrp = asym->base.odmrp;
	struct memory *memory;

	if (table_find(&asym->history, key) != NULL)
		return false;
	if (table_count(&asym->history) >= capacity_for(odmrp, key)) {
		odmrp->counters[ODMRP_LOOP_HISTORY_FULL]++;
		return false;
	}
	memory = engine_insert(odmrp, &asym->history, sizeof(*memory), offsetof(struct memory, key),
			       key);
	if (memory == NULL)
		return false;
	memory->asym = asym;
	memory->expiry.fire = forget;
	control_arm(odmrp->control, &memory->expiry, lifetime);
	return true;
}

void
history_clear(struct asym *asym)
{
	struct memory *memory;

	TABLE_FOREACH(memory, &asym->history)
		forget(asym->base.odmrp->control, &memory->expiry);
}
