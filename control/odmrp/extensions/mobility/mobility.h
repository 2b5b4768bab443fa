/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Mobility prediction (draft-ietf-manet-odmrp-04, 3.7): its settings, what the router's owner feeds
 * it, and what it can be asked. position.c and signal.c each predict when a link breaks;
 * path_lifetime.c chooses parents by that, and refresh.c times the queries.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_MOBILITY_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_MOBILITY_H

#include "control/odmrp/message.h"

struct odmrp;
struct odmrp_config;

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

/* clang-format off */
#define MOBILITY_COUNTERS(X) \
	X(ODMRP_FIXES, "position_fixes", "Positions taken from gpsd or a command") \
	X(ODMRP_FIXES_LOST, "position_fixes_lost", "Times that this router was left without a position") \
	X(ODMRP_TRACK_CHANGES, "position_track_changes", "Times that this router left the track that its fixes foretold") \
	X(ODMRP_BEYOND_RANGE, "position_beyond_range", "Predictions for a neighbour that was heard from beyond range_m") \
	X(ODMRP_SIGNAL_SAMPLES, "signal_samples", "Samples of signal strength taken") \
	X(ODMRP_SIGNAL_LIMIT, "signal_limit", "Samples for new neighbours refused by max_neighbors") \
	X(ODMRP_PATHS_PREDICTED, "paths_predicted", "Paths on offer whose lifetime was predicted") \
	X(ODMRP_PATHS_UNPREDICTED, "paths_unpredicted", "Paths on offer with a link that could not be predicted") \
	X(ODMRP_PREDICTION_UPDATES, "prediction_updates", "Further Join Replies sent in a round to report a break") \
	X(ODMRP_PREDICTION_LIMIT, "prediction_limit", "Predictions left unrecorded because there were max_sessions of them") \
	X(ODMRP_ROUNDS_EXTENDED, "rounds_extended", "Our rounds that prediction allowed to outlast the refresh interval")
/* clang-format on */

extern const struct extension_ops mobility_extension;

bool mobility_is_enabled(const struct odmrp_config *config);

static inline bool
mobility_has_position(const struct mobility_config *config)
{
	return config->motion.latitude != 0 || config->motion.longitude != 0;
}

enum position_source {
	POSITION_NONE,
	POSITION_CONFIGURATION,
	POSITION_GPSD,
	POSITION_COMMAND,
};

struct odmrp_position_view {
	enum position_source source;
	struct motion motion; /* at present */
	usec_t taken;
	usec_t expires;
};

/* A fix taken now. It stands in for the configured position until `expires` or the next fix. */
void odmrp_set_position(struct odmrp *odmrp, enum position_source source,
			const struct motion *motion, usec_t expires);
void odmrp_clear_position(struct odmrp *odmrp);
/* False without a fix. */
bool odmrp_position(const struct odmrp *odmrp, struct odmrp_position_view *view);

struct odmrp_signal_view {
	uint8_t mac[MAC_LEN];
	uint64_t samples;
	usec_t last_sample;
	double level_dbm;      /* of the trend, at the last sample */
	double slope_db_per_s; /* NAN until there is a trend */
	double seconds_left;   /* INFINITY if it is not fading, NAN if that is unknown */
};

/* A sample taken now. Returns false, and counts it, if there is no room for a new neighbour. */
bool odmrp_add_signal(struct odmrp *odmrp, const uint8_t mac[MAC_LEN], double dbm);

/* At most max_neighbors calls. `visit` must not call into the engine. */
typedef void odmrp_signal_fn(void *context, const struct odmrp_signal_view *view);
void odmrp_signals(const struct odmrp *odmrp, odmrp_signal_fn *visit, void *context);

struct odmrp_prediction_view {
	bool is_predicted;
	usec_t breaks; /* of the paths through this router; TIME_NEVER if none is expected to */
};

/* False unless the router is on the session's mesh in this round. */
bool odmrp_prediction_find(const struct odmrp *odmrp, const struct session_key *key,
			   struct odmrp_prediction_view *view);

#endif
