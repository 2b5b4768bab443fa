/* SPDX-License-Identifier: BSD-3-Clause */

/* The control core's event loop: descriptors and a clock. */

#ifndef APP_ODMRPD_LOOP_H
#define APP_ODMRPD_LOOP_H

#include <stdint.h>
#include <sys/epoll.h>

#include "control/timer.h"

#define LOOP_BATCH 32

struct watch;

/* `events` are EPOLLIN and its kin. The handler may remove and free any watch. */
typedef void watch_fn(struct watch *watch, uint32_t events);

/* Embed it, and find the owner with CONTAINER_OF. */
struct watch {
	int fd;
	watch_fn *ready;
};

struct loop {
	int epoll_fd;
	/* If set, runs after each sleep and before any handler. */
	void (*woke)(struct loop *loop);
	struct epoll_event batch[LOOP_BATCH]; /* being dispatched */
	int batch_len;
};

/* These return 0 or a negative errno. */
int loop_open(struct loop *loop);
int loop_add(struct loop *loop, struct watch *watch, uint32_t events);
int loop_modify(struct loop *loop, struct watch *watch, uint32_t events);
/* Adds a watch on a new descriptor that is ready once each interval. */
int loop_add_ticker(struct loop *loop, struct watch *watch, usec_t interval);

/* Clears a ticker's readiness; its handler must call this. */
void loop_ticker_clear(const struct watch *watch);

/* Makes a ticker with an interval of 0 ready from the deadline on, until the next such call. */
void loop_set_alarm(const struct watch *watch, usec_t deadline);

/* Leaves the descriptor open. */
void loop_remove(struct loop *loop, struct watch *watch);
void loop_close(struct loop *loop);

/* Sleeps until a descriptor is ready or the deadline comes, and runs the handlers. */
void loop_wait(struct loop *loop, usec_t deadline);

usec_t loop_now(void);

#endif
