/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Mobility prediction (draft-ietf-manet-odmrp-04, 3.7): what the router's owner feeds it, and what
 * it can be asked. position.c and signal.c each predict when a link breaks; path.c chooses routes
 * by that, and refresh.c times the queries.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_MOBILITY_MOBILITY_H
#define CONTROL_ODMRP_EXTENSIONS_MOBILITY_MOBILITY_H

#include "control/odmrp/odmrp.h"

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
