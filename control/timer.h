/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Timers, ordered by deadline in a pairing heap. The heap's links are in the timers themselves, so
 * arming one allocates nothing and cannot fail.
 */

#ifndef CONTROL_TIMER_H
#define CONTROL_TIMER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Microseconds on a clock that never steps. */
typedef uint64_t usec_t;

#define USEC_PER_MS UINT64_C(1000)
#define USEC_PER_SEC UINT64_C(1000000)
#define TIME_NEVER UINT64_MAX

struct control;
struct timer;

/* A timer is stopped before its handler runs, so the handler may arm it again or free it. */
typedef void timer_fn(struct control *control, struct timer *timer);

/*
 * Embed a timer in its owner, zeroed but for `fire`, and find the owner with CONTAINER_OF. Stop the
 * timer before freeing the owner.
 */
struct timer {
	timer_fn *fire;
	usec_t at;
	struct timer *child;
	struct timer *next;
	struct timer *prev; /* the elder sibling, or else the parent; NULL while stopped */
};

struct timer_queue {
	struct timer head; /* its child is the earliest timer */
};

static inline bool
timer_is_armed(const struct timer *timer)
{
	return timer->prev != NULL;
}

/* Moves the timer if it is armed already. */
void timer_arm(struct timer_queue *queue, struct timer *timer, usec_t at);
void timer_stop(struct timer_queue *queue, struct timer *timer);

/* TIME_NEVER if nothing is armed. */
usec_t timer_next(const struct timer_queue *queue);

/* Stops and returns the earliest timer if it is due at `now`; otherwise NULL. */
struct timer *timer_pop(struct timer_queue *queue, usec_t now);

#endif
