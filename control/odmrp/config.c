/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/config.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "control/odmrp/engine/extension.h"

#define LONGEST_DERIVED_ACK_MS 100U
/*
 * What a neighbour may send for one session in a round: a query, a reply and an acknowledgement,
 * with ample room for repeats.
 */
#define MESSAGES_PER_ROUND 8
#define LEAST_DERIVED_RATE 20000

void
odmrp_config_defaults(struct odmrp_config *config)
{
	*config = (struct odmrp_config){
		.refresh_interval_ms = 3000,
		.jitter_ms = 10,
		.data_jitter_us = 20000,
		.retransmissions = 3,
		.hop_limit = 32,
		.hold_time_ms = 300,
		.max_validity_ms = 120000,
		.max_sessions = 16384,
		.max_sessions_per_source = 4096,
		.max_neighbors = 1024,
	};
	extensions_set_defaults(config);
}

void
odmrp_config_derive(struct odmrp_config *config)
{
	uint32_t refresh = config->refresh_interval_ms;
	/*
	 * The wait for an acknowledgement is short enough to try every parent within a round, yet
	 * longer than the parent's jitter.
	 */
	uint32_t ack = MAX(MIN(refresh / 10, LONGEST_DERIVED_ACK_MS), 2 * config->jitter_ms);
	uint64_t rate = (uint64_t)config->max_sessions * MESSAGES_PER_ROUND * 1000 / refresh;

	config->format = (struct format_traits){0};
	derive_setting(&config->route_timeout_ms, 3 * refresh);
	derive_setting(&config->forwarding_timeout_ms, 3 * refresh);
	derive_setting(&config->source_idle_timeout_ms, 2 * refresh);
	derive_setting(&config->blacklist_timeout_ms, 2 * refresh);
	derive_setting(&config->ack_timeout_ms, MAX(ack, 1U));
	derive_setting(&config->max_sessions_per_neighbor, config->max_sessions);
	derive_setting(&config->max_messages_per_second,
		       MIN(MAX(rate, LEAST_DERIVED_RATE), ODMRP_MAX_MESSAGE_RATE));
	extensions_derive(config);
}

/* Replaces a list's items with a copy. Out of memory, it leaves none and returns false. */
static bool
copy_items(struct prefix_list *list)
{
	const struct ip_prefix *items = list->items;
	size_t size = list->count * sizeof(*items);

	list->items = size > 0 ? malloc(size) : NULL;
	if (list->items != NULL)
		memcpy(list->items, items, size);
	return list->items != NULL || size == 0;
}

static bool
free_items(struct prefix_list *list)
{
	free(list->items);
	return true;
}

/* Visits every list, even after a visit has failed. Returns whether all succeeded. */
static bool
visit_lists(struct odmrp_config *config, bool (*visit)(struct prefix_list *list))
{
	bool ok = visit(&config->flood);

	return extensions_visit_lists(config, visit) && ok;
}

int
odmrp_config_copy(struct odmrp_config *copy, const struct odmrp_config *config)
{
	*copy = *config;
	if (visit_lists(copy, copy_items))
		return 0;
	odmrp_config_release(copy);
	return -ENOMEM;
}

void
odmrp_config_release(struct odmrp_config *copy)
{
	visit_lists(copy, free_items);
}
