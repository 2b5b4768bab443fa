/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mobility/motion.h"

#include <math.h>

#define EARTH_RADIUS_M 6371009.0
#define RADIANS (M_PI / 180)
#define STILL_MPS 0.01	/* the wire's resolution */
#define PARTING_MPS 1.0 /* more than a receiver at rest reports */

struct vector {
	double x;
	double y;
	double z;
};

/* Unit vectors at a place. */
struct axes {
	struct vector up;
	struct vector north;
	struct vector east;
};

static double
dot(struct vector a, struct vector b)
{
	return a.x * b.x + a.y * b.y + a.z * b.z;
}

static struct vector
combine(double p, struct vector a, double q, struct vector b)
{
	return (struct vector){p * a.x + q * b.x, p * a.y + q * b.y, p * a.z + q * b.z};
}

static struct axes
axes_at(const struct motion *motion)
{
	double sin_lat = sin(motion->latitude * RADIANS);
	double cos_lat = cos(motion->latitude * RADIANS);
	double sin_lon = sin(motion->longitude * RADIANS);
	double cos_lon = cos(motion->longitude * RADIANS);

	return (struct axes){
		.up = {cos_lat * cos_lon, cos_lat * sin_lon, sin_lat},
		.north = {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat},
		.east = {-sin_lon, cos_lon, 0},
	};
}

/* A course turns clockwise from north, unlike the draft's angles. */
static struct vector
heading(const struct axes *axes, double course_deg)
{
	return combine(cos(course_deg * RADIANS), axes->north, sin(course_deg * RADIANS),
		       axes->east);
}

struct motion
motion_after(const struct motion *motion, double seconds)
{
	double arc = motion->speed_mps * seconds / EARTH_RADIUS_M;
	struct motion later = *motion;
	struct vector ahead;
	struct vector place;
	struct axes axes;

	if (arc == 0)
		return later;
	axes = axes_at(motion);
	ahead = heading(&axes, motion->course_deg);
	place = combine(cos(arc), axes.up, sin(arc), ahead);
	ahead = combine(-sin(arc), axes.up, cos(arc), ahead);

	later.latitude = atan2(place.z, hypot(place.x, place.y)) / RADIANS;
	later.longitude = atan2(place.y, place.x) / RADIANS;
	axes = axes_at(&later);
	later.course_deg =
		fmod(atan2(dot(ahead, axes.east), dot(ahead, axes.north)) / RADIANS + 360, 360);
	return later;
}

struct separation
motion_separation(const struct motion *a, const struct motion *b)
{
	struct axes at_a = axes_at(a);
	struct axes at_b = axes_at(b);
	struct vector offset = combine(EARTH_RADIUS_M, at_a.up, -EARTH_RADIUS_M, at_b.up);
	struct vector velocity = combine(a->speed_mps, heading(&at_a, a->course_deg), -b->speed_mps,
					 heading(&at_b, b->course_deg));
	double distance = sqrt(dot(offset, offset));

	return (struct separation){
		.distance_m = distance,
		.speed_mps = sqrt(dot(velocity, velocity)),
		.opening_mps = distance > 0 ? dot(offset, velocity) / distance : 0,
	};
}

double
motion_time_in_range(const struct separation *separation, double range_m)
{
	double distance = separation->distance_m;
	double speed = separation->speed_mps;
	double past_closest; /* metres along the track */

	if (distance > range_m)
		return separation->opening_mps >= PARTING_MPS ? 0 : NAN;
	if (speed < STILL_MPS)
		return INFINITY;
	past_closest = distance * separation->opening_mps / speed;
	return (sqrt(range_m * range_m - distance * distance + past_closest * past_closest) -
		past_closest) /
	       speed;
}
