/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands that give mobility prediction positions and signals, and show its predictions. */

#include "control/odmrp/extensions/mobility/mobility.h"

#include <math.h>
#include <sys/param.h>

#include "app/odmrpd/command/answer/listing.h"
#include "app/odmrpd/command/answer/session_listing.h"
#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/gpsd.h"

#define LONGEST_SHOWN_SECONDS 86400

static json_t *
value_decimal(bool known, double number)
{
	return known && isfinite(number) ? json_real(number) : json_null();
}

static void
show_position(struct call *call)
{
	static const char *const sources[] = {
		[POSITION_NONE] = "none",
		[POSITION_CONFIGURATION] = "configuration",
		[POSITION_GPSD] = "gpsd",
		[POSITION_COMMAND] = "command",
	};
	const struct router *router = call->context->router;
	struct odmrp_position_view fix;
	bool known = odmrp_position(router->odmrp, &fix);
	json_t *result = json_object();

	put(result, "prediction", json_boolean(call_config(call)->odmrp.mobility.prediction));
	put(result, "gpsd", json_string(gpsd_state(call->context->gpsd)));
	put(result, "from", json_string(sources[fix.source]));
	put(result, "latitude", value_decimal(known, fix.motion.latitude));
	put(result, "longitude", value_decimal(known, fix.motion.longitude));
	put(result, "speed_mps", value_decimal(known, fix.motion.speed_mps));
	put(result, "course_deg", value_decimal(known, fix.motion.course_deg));
	put(result, "age_ms", value_ms(known ? router->control.now - fix.taken : TIME_NEVER));
	put(result, "expires_ms",
	    value_ms_until(&router->control, known ? fix.expires : TIME_NEVER));
	call_reply(call, result);
}

static void
set_position(struct call *call)
{
	const struct router *router = call->context->router;
	usec_t valid = call->arguments.milliseconds * USEC_PER_MS;

	odmrp_set_position(router->odmrp, POSITION_COMMAND, &call->arguments.motion,
			   valid != 0 ? router->control.now + valid : TIME_NEVER);
	show_position(call);
}

static void
clear_position(struct call *call)
{
	odmrp_clear_position(call->context->router->odmrp);
	show_position(call);
}

struct mac_search {
	struct arguments *arguments;
	unsigned int found; /* how many different MAC addresses matched */
};

static void
match_neighbor(void *context, const struct odmrp_neighbor_view *neighbor)
{
	struct mac_search *search = context;

	if (!ip_addr_equal(&neighbor->addr, &search->arguments->neighbor))
		return;
	search->found +=
		search->found == 0 || memcmp(search->arguments->mac, neighbor->mac, MAC_LEN) != 0;
	memcpy(search->arguments->mac, neighbor->mac, MAC_LEN);
}

static void
add_signal(struct call *call)
{
	struct odmrp *odmrp = call->context->router->odmrp;
	struct arguments *arguments = &call->arguments;
	struct mac_search search = {arguments, 0};

	if (!ip_addr_is_unspecified(&arguments->neighbor)) {
		odmrp_neighbors(odmrp, match_neighbor, &search);
		if (search.found != 1) {
			call_fail(call, "%s neighbour has the address %s; give the MAC address",
				  search.found == 0 ? "no" : "more than one",
				  ip_addr_text(&arguments->neighbor).s);
			return;
		}
	}
	if (odmrp_add_signal(odmrp, arguments->mac, arguments->dbm))
		call_reply(call, json_pack("{so sf}", "mac", value_mac(arguments->mac), "dbm",
					   arguments->dbm));
	else
		call_fail(call, "no room for this neighbour's samples; raise limits.max_neighbors");
}

static void
put_outlook(json_t *row, bool predicted, usec_t left)
{
	const char *outlook = left == TIME_NEVER ? "stable" : "breaking";

	put(row, "outlook", json_string(predicted ? outlook : "unknown"));
	put(row, "breaks_ms", value_ms(predicted ? left : TIME_NEVER));
}

static void
collect_signal(void *listing, const struct odmrp_signal_view *view)
{
	listing_add(listing, view);
}

static void
collect_signals(struct listing *listing, const struct call *call)
{
	odmrp_signals(call->context->router->odmrp, collect_signal, listing);
}

static void
describe_signal(json_t *rows, const struct call *call, const void *item)
{
	const struct odmrp_signal_view *view = item;
	json_t *row = value_row(rows);

	put(row, "mac", value_mac(view->mac));
	put(row, "samples", value_count(view->samples));
	put(row, "age_ms", value_ms(call->context->router->control.now - view->last_sample));
	put(row, "level_dbm", value_decimal(true, view->level_dbm));
	put(row, "slope_db_per_s", value_decimal(true, view->slope_db_per_s));
	put_outlook(row, !isnan(view->seconds_left),
		    view->seconds_left < LONGEST_SHOWN_SECONDS
			    ? (usec_t)(view->seconds_left * USEC_PER_SEC)
			    : TIME_NEVER);
}

static void
show_signals(struct call *call)
{
	static const struct listing_type type = {sizeof(struct odmrp_signal_view), collect_signals,
						 describe_signal, NULL};

	listing_run(call, &type);
}

static void
describe_prediction(json_t *rows, const struct command_context *context,
		    const struct odmrp_session_view *session)
{
	usec_t now = context->router->control.now;
	struct odmrp_prediction_view view;

	if (odmrp_prediction_find(context->router->odmrp, &session->key, &view))
		put_outlook(session_listing_row(rows, &session->key), view.is_predicted,
			    view.breaks == TIME_NEVER ? TIME_NEVER : MAX(view.breaks, now) - now);
}

static void
show_predictions(struct call *call)
{
	session_listing_run(call, describe_prediction);
}

const struct command mobility_commands[] = {
	{"show predictions" FILTERS, "When paths are expected to break", show_predictions, NULL},
	{"show position", "This router's position and velocity", show_position, NULL},
	{"show signals", "The trends of neighbours' signals", show_signals, NULL},
	{"position LATITUDE LONGITUDE [speed SPEED] [course COURSE] [valid MS]",
	 "Give this router a fix", set_position, NULL},
	{"clear position", "Forget the last fix", clear_position, NULL},
	{"signal NEIGHBOR DBM", "Add a sample of a neighbour's signal", add_signal, NULL},
	{0},
};
