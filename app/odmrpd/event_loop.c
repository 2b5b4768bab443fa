/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/event_loop.h"

#include <errno.h>
#include <limits.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#define NSEC_PER_USEC 1000

usec_t
event_loop_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (usec_t)now.tv_sec * USEC_PER_SEC + (usec_t)now.tv_nsec / NSEC_PER_USEC;
}

int
event_loop_open(struct event_loop *loop)
{
	*loop = (struct event_loop){.epoll_fd = epoll_create1(EPOLL_CLOEXEC)};
	return loop->epoll_fd < 0 ? -errno : 0;
}

void
event_loop_close(struct event_loop *loop)
{
	close(loop->epoll_fd);
}

static int
set_watch(struct event_loop *loop, int operation, struct watch *watch, uint32_t events)
{
	struct epoll_event event = {.events = events, .data.ptr = watch};

	return epoll_ctl(loop->epoll_fd, operation, watch->fd, &event) < 0 ? -errno : 0;
}

int
event_loop_add(struct event_loop *loop, struct watch *watch, uint32_t events)
{
	return set_watch(loop, EPOLL_CTL_ADD, watch, events);
}

int
event_loop_modify(struct event_loop *loop, struct watch *watch, uint32_t events)
{
	return set_watch(loop, EPOLL_CTL_MOD, watch, events);
}

static struct timespec
to_timespec(usec_t time)
{
	return (struct timespec){
		.tv_sec = (time_t)(time / USEC_PER_SEC),
		.tv_nsec = (long)(time % USEC_PER_SEC * NSEC_PER_USEC),
	};
}

int
event_loop_add_ticker(struct event_loop *loop, struct watch *watch, usec_t interval)
{
	struct timespec period = to_timespec(interval);
	struct itimerspec setting = {.it_interval = period, .it_value = period};
	int ret;

	watch->fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
	if (watch->fd < 0)
		return -errno;
	ret = timerfd_settime(watch->fd, 0, &setting, NULL) < 0
		      ? -errno
		      : event_loop_add(loop, watch, EPOLLIN);
	if (ret < 0)
		close(watch->fd);
	return ret;
}

void
event_loop_ticker_clear(const struct watch *watch)
{
	uint64_t ticks;

	while (read(watch->fd, &ticks, sizeof(ticks)) < 0 && errno == EINTR)
		continue;
}

void
event_loop_set_alarm(const struct watch *watch, usec_t deadline)
{
	struct itimerspec setting = {.it_value =
					     to_timespec(deadline == TIME_NEVER ? 0 : deadline)};

	timerfd_settime(watch->fd, TFD_TIMER_ABSTIME, &setting, NULL);
}

void
event_loop_remove(struct event_loop *loop, struct watch *watch)
{
	epoll_ctl(loop->epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
	/* The owner may now free the watch, so drop its events that are yet to be dispatched. */
	for (int i = 0; i < loop->batch_len; i++) {
		if (loop->batch[i].data.ptr == watch)
			loop->batch[i].data.ptr = NULL;
	}
}

/* Rounds up, so that messages due within the same millisecond also share a packet. */
static int
timeout_ms(usec_t deadline)
{
	usec_t now = event_loop_now();
	usec_t wait;

	if (deadline <= now)
		return 0;
	wait = (deadline - now - 1) / USEC_PER_MS + 1;
	return wait < INT_MAX ? (int)wait : -1;
}

void
event_loop_wait(struct event_loop *loop, usec_t deadline)
{
	loop->batch_len =
		epoll_wait(loop->epoll_fd, loop->batch, EVENT_LOOP_BATCH, timeout_ms(deadline));
	if (loop->woke != NULL)
		loop->woke(loop);
	for (int i = 0; i < loop->batch_len; i++) {
		struct watch *watch = loop->batch[i].data.ptr;

		if (watch != NULL)
			watch->ready(watch, loop->batch[i].events);
	}
	loop->batch_len = 0;
}
