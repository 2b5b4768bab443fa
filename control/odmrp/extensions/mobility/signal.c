/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mobility/signal.h"

#include <math.h>
#include <stdlib.h>

#include "control/odmrp/engine/engine.h"
#include "control/odmrp/extensions/mobility/mobility.h"

#define MIN_SAMPLES 3
/*
 * Both are fractions of signal_window_ms. Samples whose times spread less than MIN_SPREAD show
 * noise, not a trend. A sample's weight falls by a factor of e in WEIGHT_DECAY.
 */
#define MIN_SPREAD 0.1
#define WEIGHT_DECAY 0.5
#define FADING_DB_PER_S 0.2

struct station_key {
	uint8_t mac[MAC_LEN];
	uint16_t zero;
};

/* Least squares with weights that decay, so that samples may come at any rate and none is kept. */
struct fit {
	double weight;
	double mean_time; /* in seconds from the last sample */
	double mean_dbm;
	double time_squares; /* these two are weighted sums, about the means */
	double products;
};

struct station {
	struct table_entry entry;
	struct station_key key;
	struct odmrp *odmrp;
	struct timer expiry;
	uint64_t samples;
	usec_t last_sample;
	struct fit fit;
};

struct signals {
	struct extension extension;
	struct table stations;
};

static struct table *
stations_of(const struct odmrp *odmrp)
{
	return &((struct signals *)extension_state(odmrp, &signal_extension))->stations;
}

static struct station_key
key_of(const uint8_t mac[MAC_LEN])
{
	struct station_key key = {0};

	memcpy(key.mac, mac, MAC_LEN);
	return key;
}

static double
window_seconds(const struct odmrp *odmrp)
{
	return odmrp->config.mobility.signal_window_ms / 1000.0;
}

static double
age_seconds(const struct station *station)
{
	return (double)(engine_now(station->odmrp) - station->last_sample) / USEC_PER_SEC;
}

static void
fit_add(struct fit *fit, double elapsed, double kept, double dbm)
{
	double time_offset = elapsed - fit->mean_time;

	fit->weight = fit->weight * kept + 1;
	fit->mean_time = time_offset / fit->weight - time_offset;
	fit->mean_dbm += (dbm - fit->mean_dbm) / fit->weight;
	fit->time_squares = fit->time_squares * kept - time_offset * fit->mean_time;
	fit->products = fit->products * kept + time_offset * (dbm - fit->mean_dbm);
}

/*
 * The seconds until the signal falls to the threshold. If it is already below and not fading, the
 * threshold does not fit this link, and the answer is unknown.
 */
static double
seconds_to_fade(double margin_db, double slope)
{
	if (margin_db <= 0)
		return slope <= -FADING_DB_PER_S ? 0 : NAN;
	return slope < 0 ? margin_db / -slope : INFINITY;
}

static struct odmrp_signal_view
view_of(const struct station *station)
{
	const struct fit *fit = &station->fit;
	struct odmrp_signal_view view = {
		.samples = station->samples,
		.last_sample = station->last_sample,
		.level_dbm = fit->mean_dbm,
		.slope_db_per_s = NAN,
		.seconds_left = NAN,
	};

	memcpy(view.mac, station->key.mac, MAC_LEN);
	if (station->samples < MIN_SAMPLES ||
	    sqrt(fit->time_squares / fit->weight) < MIN_SPREAD * window_seconds(station->odmrp))
		return view;
	view.slope_db_per_s = fit->products / fit->time_squares;
	view.level_dbm -= view.slope_db_per_s * fit->mean_time;
	view.seconds_left =
		seconds_to_fade(view.level_dbm + view.slope_db_per_s * age_seconds(station) -
					station->odmrp->config.mobility.signal_threshold_dbm,
				view.slope_db_per_s);
	return view;
}

static void
station_free(struct table *stations, struct station *station)
{
	control_stop(station->odmrp->control, &station->expiry);
	table_remove(stations, &station->entry);
	free(station);
}

static void
station_expired(struct control *control, struct timer *timer)
{
	struct station *station = CONTAINER_OF(timer, struct station, expiry);

	(void)control;
	station_free(stations_of(station->odmrp), station);
}

static struct station *
station_obtain(struct odmrp *odmrp, const uint8_t mac[MAC_LEN])
{
	struct table *stations = stations_of(odmrp);
	struct station_key key = key_of(mac);
	struct station *station = table_find(stations, &key);

	if (station != NULL)
		return station;
	if (table_count(stations) >= odmrp->config.max_neighbors) {
		odmrp->counters[ODMRP_SIGNAL_LIMIT]++;
		return NULL;
	}
	station = engine_insert(odmrp, stations, sizeof(*station), offsetof(struct station, key),
				&key);
	if (station == NULL)
		return NULL;
	station->odmrp = odmrp;
	station->expiry.fire = station_expired;
	station->last_sample = engine_now(odmrp);
	return station;
}

bool
odmrp_add_signal(struct odmrp *odmrp, const uint8_t mac[MAC_LEN], double dbm)
{
	struct station *station = station_obtain(odmrp, mac);
	double age;

	if (station == NULL)
		return false;
	odmrp->counters[ODMRP_SIGNAL_SAMPLES]++;
	age = age_seconds(station);
	fit_add(&station->fit, age, exp(-age / (WEIGHT_DECAY * window_seconds(odmrp))), dbm);
	station->samples++;
	station->last_sample = engine_now(odmrp);
	control_arm(odmrp->control, &station->expiry,
		    from_ms(odmrp->config.mobility.signal_window_ms));
	return true;
}

void
odmrp_signals(const struct odmrp *odmrp, odmrp_signal_fn *visit, void *context)
{
	const struct station *station;

	TABLE_FOREACH(station, stations_of(odmrp)) {
		struct odmrp_signal_view view = view_of(station);

		visit(context, &view);
	}
}

double
signal_link_seconds(const struct odmrp *odmrp, const uint8_t mac[MAC_LEN])
{
	struct station_key key = key_of(mac);
	const struct station *station = table_find(stations_of(odmrp), &key);

	return station != NULL ? view_of(station).seconds_left : NAN;
}

static void
init(struct extension *self)
{
	CONTAINER_OF(self, struct signals, extension)->stations =
		engine_table(self->odmrp, sizeof(struct station_key));
}

static void
release(struct extension *self)
{
	struct table *stations = &CONTAINER_OF(self, struct signals, extension)->stations;
	struct station *station;

	TABLE_FOREACH(station, stations)
		station_free(stations, station);
}

const struct extension_ops signal_extension = {
	.size = sizeof(struct signals),
	.is_enabled = mobility_is_enabled,
	.init = init,
	.release = release,
};
