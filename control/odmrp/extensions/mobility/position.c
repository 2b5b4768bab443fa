/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mobility/position.h"

#include <math.h>

#include "control/odmrp/engine/engine.h"
#include "control/odmrp/extensions/mobility/mobility.h"
#include "control/odmrp/extensions/mobility/motion.h"

#define TRACK_TOLERANCE 0.05 /* of the range */

struct position {
	struct extension extension;
	/* Each of these three fixes holds the motion at the time that it was taken. */
	struct odmrp_position_view configured;
	struct odmrp_position_view latest;
	struct odmrp_position_view track; /* an earlier fix that still foretells the present one */
	usec_t strayed_at;
	struct timer expiry; /* of `latest` */
};

static struct position *
state_of(const struct odmrp *odmrp)
{
	return extension_state(odmrp, &position_extension);
}

static struct motion
motion_now(const struct odmrp *odmrp, const struct odmrp_position_view *fix)
{
	return motion_after(&fix->motion, (double)(engine_now(odmrp) - fix->taken) / USEC_PER_SEC);
}

bool
odmrp_position(const struct odmrp *odmrp, struct odmrp_position_view *view)
{
	const struct position *position = state_of(odmrp);

	*view = position->latest.expires > engine_now(odmrp) ? position->latest
							     : position->configured;
	view->motion = motion_now(odmrp, view);
	return view->source != POSITION_NONE;
}

/*
 * Whether a motion agrees with the track that earlier fixes foretold. A difference in velocity
 * counts as the distance that it adds in the lead time, which is how long new routes take.
 */
static bool
is_on_track(const struct position *position, const struct motion *motion)
{
	const struct odmrp *odmrp = position->extension.odmrp;
	const struct mobility_config *config = &odmrp->config.mobility;
	struct motion foretold = motion_now(odmrp, &position->track);
	struct separation error = motion_separation(motion, &foretold);

	return error.distance_m + error.speed_mps * config->lead_time_ms / 1000 <=
	       TRACK_TOLERANCE * config->range_m;
}

static void
check_track(struct position *position)
{
	struct odmrp *odmrp = position->extension.odmrp;
	struct odmrp_position_view fix;
	bool has_fix = odmrp_position(odmrp, &fix);

	if (position->track.source != POSITION_NONE) {
		if (has_fix && is_on_track(position, &fix.motion))
			return;
		position->strayed_at = engine_now(odmrp);
		odmrp->counters[has_fix ? ODMRP_TRACK_CHANGES : ODMRP_FIXES_LOST]++;
	}
	position->track = fix;
	position->track.taken = engine_now(odmrp);
}

static void
fix_expired(struct control *control, struct timer *timer)
{
	(void)control;
	check_track(CONTAINER_OF(timer, struct position, expiry));
}

void
odmrp_set_position(struct odmrp *odmrp, enum position_source source, const struct motion *motion,
		   usec_t expires)
{
	struct position *position = state_of(odmrp);

	odmrp->counters[ODMRP_FIXES]++;
	position->latest =
		(struct odmrp_position_view){source, *motion, engine_now(odmrp), expires};
	position->expiry.fire = fix_expired;
	timer_arm(&odmrp->control->timers, &position->expiry, expires);
	check_track(position);
}

void
odmrp_clear_position(struct odmrp *odmrp)
{
	struct position *position = state_of(odmrp);

	position->latest.expires = 0;
	check_track(position);
}

usec_t
position_strayed_at(const struct odmrp *odmrp)
{
	return state_of(odmrp)->strayed_at;
}

double
position_link_seconds(struct odmrp *odmrp, const struct query_hop *hop)
{
	/*
	 * Replies cross the link in the other direction, so the shorter of the two ranges counts.
	 */
	double range = MIN(hop->range_m, odmrp->config.mobility.range_m);
	struct separation separation;
	struct odmrp_position_view fix;

	if (!hop->has_motion || !odmrp_position(odmrp, &fix))
		return NAN;
	separation = motion_separation(&fix.motion, &hop->motion);
	if (separation.distance_m > range)
		odmrp->counters[ODMRP_BEYOND_RANGE]++;
	return motion_time_in_range(&separation, range);
}

static bool
is_same_motion(const struct motion *a, const struct motion *b)
{
	return a->latitude == b->latitude && a->longitude == b->longitude &&
	       a->speed_mps == b->speed_mps && a->course_deg == b->course_deg;
}

/*
 * A configured position moves at its velocity from when it was first set. Changing other settings
 * must not put it back at its start.
 */
static void
configure(struct extension *self)
{
	struct position *position = CONTAINER_OF(self, struct position, extension);
	const struct mobility_config *config = &self->odmrp->config.mobility;

	if (is_same_motion(&config->motion, &position->configured.motion))
		return;
	position->configured = (struct odmrp_position_view){
		.source = mobility_has_position(config) ? POSITION_CONFIGURATION : POSITION_NONE,
		.motion = config->motion,
		.taken = engine_now(self->odmrp),
		.expires = TIME_NEVER,
	};
	check_track(position);
}

static void
release(struct extension *self)
{
	control_stop(self->odmrp->control, &CONTAINER_OF(self, struct position, extension)->expiry);
}

static void
sending(struct extension *self, unsigned int port, struct odmrp_message *message)
{
	struct odmrp_position_view fix;

	if (message->kind != ODMRP_JOIN_QUERY || !(self->odmrp->radio_ports & PORT_BIT(port)) ||
	    !odmrp_position(self->odmrp, &fix))
		return;
	message->query.hop.has_motion = true;
	message->query.hop.motion = fix.motion;
	message->query.hop.range_m = self->odmrp->config.mobility.range_m;
}

const struct extension_ops position_extension = {
	.size = sizeof(struct position),
	.is_enabled = mobility_is_enabled,
	.configure = configure,
	.release = release,
	.sending = sending,
};
