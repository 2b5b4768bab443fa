/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The engine's settings. Those of the base protocol are here; each extension declares its own, and
 * extensions/list.h makes them a member of struct odmrp_config.
 */

#ifndef CONTROL_ODMRP_CONFIG_H
#define CONTROL_ODMRP_CONFIG_H

#include <stdbool.h>
#include <stdint.h>

#include "control/odmrp/extensions/list.h"
#include "lib/packet/addr.h"

#define ODMRP_MAX_MESSAGE_RATE 100000000

/* What the wire format can express, where that changes the protocol. All false for RFC 5444. */
struct format_traits {
	bool long_seq; /* sequence numbers have 32 bits, not 16 */
	bool ipv4_only;
	bool replies_omit_round;
	bool acks_on_request; /* a forwarder acknowledges again only if a reply asks it to */
};

#define EXTENSION_SETTINGS(ops, counters, settings) settings

/* Fields are named after their configuration keys. */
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

	uint32_t max_sessions;
	uint32_t max_sessions_per_source;
	uint32_t max_sessions_per_neighbor; /* max_sessions when 0 */
	uint32_t max_neighbors;
	uint32_t max_messages_per_second; /* from one neighbour; follows max_sessions when 0 */

	struct format_traits format; /* always derived */

	ODMRP_EXTENSIONS(EXTENSION_SETTINGS)
};

void odmrp_config_defaults(struct odmrp_config *config);
/* Fills in the values that follow from others. */
void odmrp_config_derive(struct odmrp_config *config);

/* Makes a copy that owns its lists of prefixes. Returns 0, or -ENOMEM with nothing to release. */
int odmrp_config_copy(struct odmrp_config *copy, const struct odmrp_config *config);
/* Frees the lists of such a copy. */
void odmrp_config_release(struct odmrp_config *copy);

/* Gives a setting its derived value, unless the user chose one. */
static inline void
derive_setting(uint32_t *value, uint32_t derived)
{
	if (*value == 0)
		*value = derived;
}

#endif
