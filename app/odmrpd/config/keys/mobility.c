/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/config/key.h"

#define MOBILITY(member) FIELD(odmrp.mobility.member)

static const struct key keys[] = {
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

const struct section mobility_section = {"mobility", keys};
