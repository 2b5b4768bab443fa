/* SPDX-License-Identifier: BSD-3-Clause */

/* The control core's event loop: it waits for descriptors or a deadline, and runs handlers. */

#ifndef APP_ODMRPD_EVENT_LOOP_H
#define APP_ODMRPD_EVENT_LOOP_H

#include <stdint.h>
#include <sys/epoll.h>

#include "control/timer.h"

#define EVENT_LOOP_BATCH 32

struct watch;

/* `events` are EPOLLIN and its kin. The handler may remove and free any watch. */
typedef void watch_fn(struct watch *watch, uint32_t events);

/* A descriptor and its handler. Embed the watch, and find its owner with CONTAINER_OF. */
struct watch {
	int fd;
	watch_fn *ready;
};

struct event_loop {
	int epoll_fd;
	/* An optional hook that runs after each sleep, before any handler. */
	void (*woke)(struct event_loop *loop);
	struct epoll_event batch[EVENT_LOOP_BATCH]; /* being dispatched */
	int batch_len;
};

/* These return 0 or a negative errno. */
int event_loop_open(struct event_loop *loop);
int event_loop_add(struct event_loop *loop, struct watch *watch, uint32_t events);
int event_loop_modify(struct event_loop *loop, struct watch *watch, uint32_t events);
/* Adds a watch on a new descriptor that is ready once each interval. */
int event_loop_add_ticker(struct event_loop *loop, struct watch *watch, usec_t interval);

/* Clears a ticker's readiness; its handler must call this. */
void event_loop_ticker_clear(const struct watch *watch);

/*
 * Uses a ticker whose interval is 0 as an alarm: it is ready from `deadline` until it is set again.
 * TIME_NEVER turns the alarm off.
 */
void event_loop_set_alarm(const struct watch *watch, usec_t deadline);

/* Stops watching, but leaves the descriptor open. */
void event_loop_remove(struct event_loop *loop, struct watch *watch);
void event_loop_close(struct event_loop *loop);

/* Sleeps until a descriptor is ready or the deadline comes, and runs the handlers. */
void event_loop_wait(struct event_loop *loop, usec_t deadline);

usec_t event_loop_now(void);

#endif
