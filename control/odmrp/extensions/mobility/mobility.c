/* SPDX-License-Identifier: BSD-3-Clause */

/* The settings of mobility prediction, and the four extensions that it is made of. */

#include "control/odmrp/extensions/mobility/mobility.h"

#include "control/odmrp/extensions/mobility/path_lifetime.h"
#include "control/odmrp/extensions/mobility/position.h"
#include "control/odmrp/extensions/mobility/refresh.h"
#include "control/odmrp/extensions/mobility/signal.h"

static void
set_defaults(struct odmrp_config *config)
{
	config->mobility = (struct mobility_config){
		.range_m = 250,
		.signal_threshold_dbm = -85,
		.signal_window_ms = 5000,
	};
}

static void
derive(struct odmrp_config *config)
{
	struct mobility_config *mobility = &config->mobility;
	uint32_t refresh = config->refresh_interval_ms;

	derive_setting(&mobility->min_refresh_ms, refresh / 3);
	derive_setting(&mobility->max_refresh_ms, 4 * refresh);
	derive_setting(&mobility->lead_time_ms, refresh / 3);
	derive_setting(&mobility->choice_delay_ms, config->ack_timeout_ms);
}

bool
mobility_is_enabled(const struct odmrp_config *config)
{
	return config->mobility.prediction;
}

static const struct extension_ops *const parts[] = {
	&position_extension, &signal_extension, &path_lifetime_extension, &refresh_extension, NULL,
};

const struct extension_ops mobility_extension = {
	.parts = parts,
	.set_defaults = set_defaults,
	.derive = derive,
	.is_enabled = mobility_is_enabled,
};
