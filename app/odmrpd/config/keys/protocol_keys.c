/* SPDX-License-Identifier: BSD-3-Clause */

/* The keys of the sections that tune the protocols: `protocol`, `mobility` and `membership`. */

#include "app/odmrpd/config/keys/key.h"

static const char *const formats[] = {"rfc5444", "classic", NULL};

static const struct key protocol_keys[] = {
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
	{"unicast", &key_unicast_prefixes, FIELD(odmrp.unicast.prefixes), 0, MAX_PREFIXES},
	{"asym", &key_boolean, FIELD(odmrp.asym.enabled)},
	{"loop_hop_limit", &key_integer, FIELD(odmrp.asym.loop_hop_limit), 1, ODMRP_MAX_LOOP - 1},
	{"local_repair", &key_boolean, FIELD(odmrp.repair.enabled)},
	{"repair_hop_limit", &key_integer, FIELD(odmrp.repair.hop_limit), 1, 8},
	{"unicast_retransmissions", &key_boolean, FIELD(odmrp.mac_retry.enabled)},
	{"group_mesh", &key_boolean, FIELD(odmrp.group_mesh.enabled)},
	{"clustering", &key_boolean, FIELD(odmrp.clustering.enabled)},
	{"cluster_timeout_ms", &key_integer, FIELD(odmrp.clustering.timeout_ms), 0, MAX_TIMER_MS},
	{"full_flood_rounds", &key_integer, FIELD(odmrp.clustering.full_flood_rounds), 0, 1000},
	{"wire_format", &key_choice, FIELD(wire.format), .choices = formats},
	{"join_query_type", &key_integer, FIELD(wire.types[ODMRP_JOIN_QUERY]), 0, 255},
	{"join_reply_type", &key_integer, FIELD(wire.types[ODMRP_JOIN_REPLY]), 0, 255},
	{"loop_discovery_type", &key_integer, FIELD(wire.types[ODMRP_LOOP_DISCOVERY]), 0, 255},
	{"loop_marking_type", &key_integer, FIELD(wire.types[ODMRP_LOOP_MARKING]), 0, 255},
	{0},
};

const struct section protocol_section = {"protocol", protocol_keys};

#define MOBILITY(member) FIELD(odmrp.mobility.member)

static const struct key mobility_keys[] = {
	{"prediction", &key_boolean, MOBILITY(prediction)},
	{"min_refresh_ms", &key_integer, MOBILITY(min_refresh_ms), 10, 600000, KEY_OR_ZERO},
	{"max_refresh_ms", &key_integer, MOBILITY(max_refresh_ms), 0, MAX_TIMER_MS},
	{"lead_time_ms", &key_integer, MOBILITY(lead_time_ms), 10, 600000, KEY_OR_ZERO},
	{"choice_delay_ms", &key_integer, MOBILITY(choice_delay_ms), 0, 60000},
	{"range_m", &key_integer, MOBILITY(range_m), 1, 1000000},
	{"latitude", &key_decimal, MOBILITY(motion.latitude), -90, 90},
	{"longitude", &key_decimal, MOBILITY(motion.longitude), -180, 180},
	{"speed_mps", &key_decimal, MOBILITY(motion.speed_mps), 0, MOTION_MAX_SPEED},
	{"course_deg", &key_decimal, MOBILITY(motion.course_deg), 0, 360},
	{"gpsd", &key_boolean, FIELD(gpsd.enabled)},
	{"gpsd_address", &key_text, FIELD(gpsd.address), 1, 64},
	{"gpsd_port", &key_integer, FIELD(gpsd.port), 1, 65535},
	{"fix_timeout_ms", &key_integer, FIELD(gpsd.fix_timeout_ms), 100, MAX_TIMER_MS},
	{"signal_threshold_dbm", &key_decimal, MOBILITY(signal_threshold_dbm), -200, 100},
	{"signal_window_ms", &key_integer, MOBILITY(signal_window_ms), 100, MAX_TIMER_MS},
	{0},
};

const struct section mobility_section = {"mobility", mobility_keys};

/* The upper bounds are what queries can carry (RFC 3376, 4.1; RFC 2236, 2.2). */
static const struct key membership_keys[] = {
	{"query_interval_ms", &key_integer, FIELD(membership.query_interval_ms), 200, 31744000},
	{"query_response_ms", &key_integer, FIELD(membership.query_response_ms), 100, 3174400,
	 KEY_OR_ZERO},
	{"last_member_interval_ms", &key_integer, FIELD(membership.last_member_interval_ms), 100,
	 25500},
	{"robustness", &key_integer, FIELD(membership.robustness), 1, 7},
	{"announce_interval_ms", &key_integer, FIELD(membership.announce_interval_ms), 100, 20000},
	{0},
};

const struct section membership_section = {"membership", membership_keys};
