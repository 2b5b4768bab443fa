/* SPDX-License-Identifier: BSD-3-Clause */

#ifndef CONTROL_ODMRP_CONFIG_H
#define CONTROL_ODMRP_CONFIG_H

#include <stdbool.h>
#include <stdint.h>

#include "control/odmrp/message.h"
#include "lib/packet/addr.h"

#define ODMRP_MAX_MESSAGE_RATE 100000000

struct mobility_config {
	bool prediction;
	/* These four follow from the protocol's timers when they are 0. */
	uint32_t min_refresh_ms;
	uint32_t max_refresh_ms;
	uint32_t lead_time_ms;
	uint32_t choice_delay_ms;

	uint32_t range_m;
	struct motion motion;
	double signal_threshold_dbm;
	uint32_t signal_window_ms;
};

/* Fields are named as their configuration keys are. */
struct odmrp_config {
	uint32_t refresh_interval_ms;
	/* These five follow from the refresh interval when they are 0. */
	uint32_t route_timeout_ms;
	uint32_t forwarding_timeout_ms;
	uint32_t source_idle_timeout_ms;
	uint32_t blacklist_timeout_ms;
	uint32_t ack_timeout_ms;

	uint32_t jitter_ms;
	uint32_t data_jitter_us; /* for the data path */
	uint32_t retransmissions;
	uint32_t hop_limit;
	/* How long a new session's first packets wait for its mesh, after the first reply. */
	uint32_t hold_time_ms;
	/* The longest that a neighbour's query can make a route last, beyond route_timeout_ms. */
	uint32_t max_validity_ms;
	struct prefix_list flood;
	struct prefix_list unicast;

	uint32_t max_sessions;
	uint32_t max_sessions_per_source;
	uint32_t max_sessions_per_neighbor; /* max_sessions when 0 */
	uint32_t max_neighbors;
	uint32_t max_hosts;
	uint32_t max_messages_per_second; /* from one neighbour; follows max_sessions when 0 */

	bool asym;
	uint32_t loop_hop_limit;
	uint32_t max_loop_discoveries; /* of our own, at one time */

	bool local_repair;
	uint32_t repair_hop_limit;
	bool unicast_retransmissions;

	bool group_mesh;

	bool classic; /* wire_format is "classic" */

	struct mobility_config mobility;

	bool clustering;
	uint32_t cluster_timeout_ms; /* follows from the refresh interval when 0 */
	uint32_t full_flood_rounds;
};

void odmrp_config_defaults(struct odmrp_config *config);
/* Fills in the values that follow from others. */
void odmrp_config_derive(struct odmrp_config *config);

static inline bool
mobility_has_position(const struct mobility_config *config)
{
	return config->motion.latitude != 0 || config->motion.longitude != 0;
}

static inline bool
mobility_is_enabled(const struct odmrp_config *config)
{
	return config->mobility.prediction;
}

#endif
