/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/mobility/motion.h"

#include <math.h>

#include "tests/unit/unit.h"

#define METRES(count) ((count) / 111195.08) /* in degrees of a great circle */
#define RANGE 250

static double
time_in_range(struct motion a, struct motion b)
{
	struct separation separation = motion_separation(&a, &b);

	return motion_time_in_range(&separation, RANGE);
}

static void
assert_near(double value, double expected)
{
	if (!(fabs(value - expected) < 0.01))
		fail_msg("%f is not %f", value, expected);
}

static void
a_course_turns_clockwise_from_north(void **state)
{
	const struct motion origin = {0};

	(void)state;
	assert_near(time_in_range(origin, (struct motion){METRES(150), 0, 10, 0}), 10);
	assert_near(time_in_range(origin, (struct motion){METRES(150), 0, 10, 90}), 20);
	assert_near(time_in_range(origin, (struct motion){METRES(150), 0, 10, 180}), 40);
	assert_near(time_in_range(origin, (struct motion){0, METRES(150), 10, 90}), 10);
	assert_near(time_in_range(origin, (struct motion){0, 0, 10, 123}), 25);
}

static void
equal_velocities_never_part(void **state)
{
	(void)state;
	assert_true(isinf(
		time_in_range((struct motion){48, 11, 0, 0}, (struct motion){48.001, 11, 0, 0})));
	assert_true(isinf(time_in_range((struct motion){48, 11, 30, 77},
					(struct motion){48.001, 11.001, 30, 77})));
}

static void
beyond_the_range_only_a_parting_link_is_predicted(void **state)
{
	const struct motion origin = {0};

	(void)state;
	assert_near(time_in_range(origin, (struct motion){METRES(300), 0, 10, 0}), 0);
	assert_true(isnan(time_in_range(origin, (struct motion){METRES(300), 0, 10, 180})));
	assert_true(isnan(time_in_range(origin, (struct motion){METRES(300), 0, 0, 0})));
	assert_true(isnan(time_in_range(origin, (struct motion){0, 180, 0, 0})));
}

static void
the_date_line_and_the_poles_are_ordinary_places(void **state)
{
	const struct motion by_the_pole = {90 - METRES(50), 0, 10, 0};
	struct motion later = motion_after(&by_the_pole, 10);

	(void)state;
	assert_near(time_in_range((struct motion){60, 180 - METRES(100), 0, 0},
				  (struct motion){60, METRES(100) - 180, 10, 90}),
		    15);
	/* Both head north, and so straight at each other. */
	assert_near(time_in_range(by_the_pole, (struct motion){90 - METRES(50), 180, 10, 0}), 17.5);
	assert_near((90 - later.latitude) / METRES(1), 50);
	assert_near(fabs(later.longitude), 180);
	assert_near(later.course_deg, 180);

	later = motion_after(&(struct motion){0, 180 - METRES(10), 10, 90}, 3);
	assert_near((later.longitude + 180) / METRES(1), 20);
	assert_true(motion_is_valid(&later));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_course_turns_clockwise_from_north),
		cmocka_unit_test(equal_velocities_never_part),
		cmocka_unit_test(beyond_the_range_only_a_parting_link_is_predicted),
		cmocka_unit_test(the_date_line_and_the_poles_are_ordinary_places),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
