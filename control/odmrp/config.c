/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/config.h"

#include <sys/param.h>

#define LONGEST_DERIVED_ACK_MS 100U
/* For a session in a round: a query, a reply and an acknowledgement, and ample repeats. */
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
		.max_hosts = 4096,
		.asym = true,
		.loop_hop_limit = 32,
		.max_loop_discoveries = 256,
		.local_repair = true,
		.repair_hop_limit = 2,
		.mobility = {.range_m = 250, .signal_threshold_dbm = -85, .signal_window_ms = 5000},
		.full_flood_rounds = 16,
	};
}

static void
derive(uint32_t *value, uint32_t otherwise)
{
	if (*value == 0)
		*value = otherwise;
}

static void
suit_classic_format(struct odmrp_config *config)
{
	config->asym = false;
	config->local_repair = false;
	config->group_mesh = true;
	/* A query has no validity time, so the usual timeouts must cover the longest interval. */
	derive(&config->mobility.max_refresh_ms, 2 * config->refresh_interval_ms);
}

void
odmrp_config_derive(struct odmrp_config *config)
{
	uint32_t refresh = config->refresh_interval_ms;
	/* Short enough to try every parent within a round, yet longer than the parent's jitter. */
	uint32_t ack = MAX(MIN(refresh / 10, LONGEST_DERIVED_ACK_MS), 2 * config->jitter_ms);
	uint64_t rate = (uint64_t)config->max_sessions * MESSAGES_PER_ROUND * 1000 / refresh;

	if (config->classic)
		suit_classic_format(config);
	derive(&config->route_timeout_ms, 3 * refresh);
	derive(&config->forwarding_timeout_ms, 3 * refresh);
	derive(&config->source_idle_timeout_ms, 2 * refresh);
	derive(&config->blacklist_timeout_ms, 2 * refresh);
	derive(&config->ack_timeout_ms, MAX(ack, 1U));
	derive(&config->max_sessions_per_neighbor, config->max_sessions);
	derive(&config->mobility.min_refresh_ms, refresh / 3);
	derive(&config->mobility.max_refresh_ms, 4 * refresh);
	derive(&config->mobility.lead_time_ms, refresh / 3);
	derive(&config->mobility.choice_delay_ms, config->ack_timeout_ms);
	derive(&config->cluster_timeout_ms, 3 * refresh);
	derive(&config->max_messages_per_second,
	       MIN(MAX(rate, LEAST_DERIVED_RATE), ODMRP_MAX_MESSAGE_RATE));
}
