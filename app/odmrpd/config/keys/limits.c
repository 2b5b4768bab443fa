/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

/* A source's groups share one 16-bit sequence number, which must not wrap within a round. */
#define MAX_PER_SOURCE 16384

static const struct key keys[] = {
	{"max_sessions", &key_integer, FIELD(odmrp.max_sessions), 1, 1 << 22, KEY_RESTART},
	{"max_sessions_per_source", &key_integer, FIELD(odmrp.max_sessions_per_source), 1,
	 MAX_PER_SOURCE},
	{"max_sessions_per_neighbor", &key_integer, FIELD(odmrp.max_sessions_per_neighbor), 0,
	 1 << 22},
	{"max_neighbors", &key_integer, FIELD(odmrp.max_neighbors), 1, 65536},
	{"max_hosts", &key_integer, FIELD(odmrp.max_hosts), 1, 65536},
	{"max_messages_per_second", &key_integer, FIELD(odmrp.max_messages_per_second), 0,
	 ODMRP_MAX_MESSAGE_RATE},
	{"max_loop_discoveries", &key_integer, FIELD(odmrp.max_loop_discoveries), 1, 65536},
	{"max_groups_per_port", &key_integer, FIELD(membership.max_groups_per_port), 1, 1 << 20},
	{"max_sources_per_port", &key_integer, FIELD(membership.max_sources_per_port), 1, 1 << 20},
	{0},
};

const struct section limits_section = {"limits", keys};
