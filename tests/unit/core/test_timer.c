/* SPDX-License-Identifier: BSD-3-Clause */

#include <stdlib.h>

#include "control/timer.h"
#include "lib/common.h"
#include "tests/unit/unit.h"

#define TIMERS 200

static usec_t
earliest(const usec_t due[TIMERS])
{
	usec_t first = TIME_NEVER;

	for (size_t i = 0; i < TIMERS; i++)
		first = due[i] < first ? due[i] : first;
	return first;
}

static void
queue_agrees_with_a_plain_array(void **state)
{
	static struct timer timers[TIMERS];
	struct timer_queue queue = {0};
	unsigned int seed = 1;
	usec_t due[TIMERS];

	(void)state;
	for (size_t i = 0; i < TIMERS; i++)
		due[i] = TIME_NEVER;
	for (int step = 0; step < 50000; step++) {
		size_t i = (size_t)rand_r(&seed) % TIMERS;
		usec_t at = (usec_t)rand_r(&seed) % 1000;
		struct timer *popped;

		if (step % 4 < 2) {
			timer_arm(&queue, &timers[i], at);
			due[i] = at;
		} else if (step % 4 == 2) {
			timer_stop(&queue, &timers[i]);
			due[i] = TIME_NEVER;
		} else if ((popped = timer_pop(&queue, at)) != NULL) {
			assert_int_equal(due[popped - timers], earliest(due));
			assert_true(due[popped - timers] <= at);
			due[popped - timers] = TIME_NEVER;
		} else {
			assert_true(earliest(due) > at);
		}
		assert_int_equal(timer_is_armed(&timers[i]), due[i] != TIME_NEVER);
		assert_int_equal(timer_next(&queue), earliest(due));
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(queue_agrees_with_a_plain_array),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
