/* SPDX-License-Identifier: BSD-3-Clause */

#ifndef CONTROL_ODMRP_CONFIG_H
#define CONTROL_ODMRP_CONFIG_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/packet/addr.h"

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
	uint32_t retransmissions;
	uint32_t hop_limit;
	/* How long a new session's first packets wait for the mesh to form, after its first reply.
	 */
	uint32_t hold_time_ms;
	/* The longest that a neighbour's query can make a route last, beyond route_timeout_ms. */
	uint32_t max_validity_ms;
	struct prefix_list flood;

	uint32_t max_sessions;
	uint32_t max_sessions_per_source;
	uint32_t max_sessions_per_neighbor; /* max_sessions when 0 */
	uint32_t max_neighbors;

	bool asym;
	uint32_t loop_hop_limit;
	uint32_t max_loop_discoveries; /* of our own, at one time */

	bool local_repair;
	uint32_t repair_hop_limit;
	bool unicast_retransmissions;

	bool group_mesh;
};

void odmrp_config_defaults(struct odmrp_config *config);
/* Fills in the values that follow from others. */
void odmrp_config_derive(struct odmrp_config *config);

#endif
