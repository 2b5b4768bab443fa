/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

static const char *const formats[] = {"rfc5444", "classic", NULL};

static const struct key keys[] = {
	{"refresh_interval_ms", &key_integer, FIELD(odmrp.refresh_interval_ms), 10, 600000},
	{"route_timeout_ms", &key_integer, FIELD(odmrp.route_timeout_ms), 0, MAX_TIMER_MS},
	{"forwarding_timeout_ms", &key_integer, FIELD(odmrp.forwarding_timeout_ms), 0,
	 MAX_TIMER_MS},
	{"source_idle_timeout_ms", &key_integer, FIELD(odmrp.source_idle_timeout_ms), 0,
	 MAX_TIMER_MS},
	{"blacklist_timeout_ms", &key_integer, FIELD(odmrp.blacklist_timeout_ms), 0, MAX_TIMER_MS},
	{"jitter_ms", &key_integer, FIELD(odmrp.jitter_ms), 0, 10000},
	{"data_jitter_us", &key_integer, FIELD(odmrp.data_jitter_us), 0, 1000000},
	{"ack_timeout_ms", &key_integer, FIELD(odmrp.ack_timeout_ms), 0, 60000},
	{"retransmissions", &key_integer, FIELD(odmrp.retransmissions), 0, 16},
	{"hop_limit", &key_integer, FIELD(odmrp.hop_limit), 1, 255},
	{"hold_time_ms", &key_integer, FIELD(odmrp.hold_time_ms), 0, 10000},
	{"max_validity_ms", &key_integer, FIELD(odmrp.max_validity_ms), 0, MAX_TIMER_MS},
	{"flood", &key_group_prefixes, FIELD(odmrp.flood), 0, MAX_PREFIXES},
	{"unicast", &key_unicast_prefixes, FIELD(odmrp.unicast), 0, MAX_PREFIXES},
	{"asym", &key_boolean, FIELD(odmrp.asym)},
	{"loop_hop_limit", &key_integer, FIELD(odmrp.loop_hop_limit), 1, ODMRP_MAX_LOOP - 1},
	{"local_repair", &key_boolean, FIELD(odmrp.local_repair)},
	{"repair_hop_limit", &key_integer, FIELD(odmrp.repair_hop_limit), 1, 8},
	{"unicast_retransmissions", &key_boolean, FIELD(odmrp.unicast_retransmissions)},
	{"group_mesh", &key_boolean, FIELD(odmrp.group_mesh)},
	{"clustering", &key_boolean, FIELD(odmrp.clustering)},
	{"cluster_timeout_ms", &key_integer, FIELD(odmrp.cluster_timeout_ms), 0, MAX_TIMER_MS},
	{"full_flood_rounds", &key_integer, FIELD(odmrp.full_flood_rounds), 0, 1000},
	{"wire_format", &key_choice, FIELD(wire.format), .choices = formats},
	{"join_query_type", &key_integer, FIELD(wire.types[ODMRP_JOIN_QUERY]), 0, 255},
	{"join_reply_type", &key_integer, FIELD(wire.types[ODMRP_JOIN_REPLY]), 0, 255},
	{"loop_discovery_type", &key_integer, FIELD(wire.types[ODMRP_LOOP_DISCOVERY]), 0, 255},
	{"loop_marking_type", &key_integer, FIELD(wire.types[ODMRP_LOOP_MARKING]), 0, 255},
	{0},
};

const struct section protocol_section = {"protocol", keys};
