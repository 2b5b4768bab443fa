/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/watchdog.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <rte_common.h>
#include <systemd/sd-daemon.h>

#include "app/odmrpd/log.h"

/*
 * The rounds in systemd's time limit. A thread is called one round before its answer is looked
 * for, so a pause of up to two rounds less than the limit does no harm.
 */
#define ROUNDS 10
#define RELOAD_ALLOWANCE (60 * USEC_PER_SEC)

struct watchdog {
	struct event_loop *loop;
	struct datapath *datapath;
	usec_t limit;
	pthread_t thread;
	int quit_fd;
	/* The thread makes this eventfd readable, and the control core answers by reading it. */
	struct watch control_call;
	_Atomic usec_t excused_until; /* the control core writes it, and the thread reads it */

	/* The thread's own. */
	struct roll_call workers_call;
	unsigned int missed_rounds;
};

static bool
is_readable(int fd, usec_t wait)
{
	struct pollfd watched = {fd, POLLIN, 0};
	int ret;

	do
		ret = poll(&watched, 1, (int)RTE_MIN(wait / USEC_PER_MS, (usec_t)INT32_MAX));
	while (ret < 0 && errno == EINTR);
	return ret > 0;
}

static void
on_control_call(struct watch *watch, uint32_t events)
{
	eventfd_t calls;

	(void)events;
	eventfd_read(watch->fd, &calls);
}

static void
call_everyone(struct watchdog *self)
{
	eventfd_write(self->control_call.fd, 1);
	datapath_call_roll(self->datapath, &self->workers_call);
}

static bool
control_core_has_answered(const struct watchdog *self)
{
	return !is_readable(self->control_call.fd, 0) ||
	       event_loop_now() < atomic_load(&self->excused_until);
}

static bool
workers_have_answered(const struct watchdog *self)
{
	for (unsigned int i = 0; i < datapath_workers(self->datapath); i++) {
		if (!datapath_has_answered(self->datapath, &self->workers_call, i))
			return false;
	}
	return true;
}

/* The control core is blamed only if the workers run, since it may be waiting for one of them. */
static void
name_the_stuck(const struct watchdog *self)
{
	double seconds = (double)self->limit / USEC_PER_SEC * self->missed_rounds / ROUNDS;

	for (unsigned int i = 0; i < datapath_workers(self->datapath); i++) {
		if (!datapath_has_answered(self->datapath, &self->workers_call, i))
			log_line(RTE_LOG_ERR, "worker %u, on lcore %u, has been stuck for %.0f s",
				 i, datapath_worker_lcore(self->datapath, i), seconds);
	}
	if (workers_have_answered(self))
		log_line(RTE_LOG_ERR, "the control core has been stuck for %.0f s", seconds);
}

static void
end_round(struct watchdog *self)
{
	if (!control_core_has_answered(self) || !workers_have_answered(self)) {
		if (++self->missed_rounds == ROUNDS / 2)
			name_the_stuck(self);
		return;
	}
	if (self->missed_rounds >= ROUNDS / 2)
		log_line(RTE_LOG_NOTICE, "the control core and every worker run again");
	self->missed_rounds = 0;
	sd_notify(0, "WATCHDOG=1");
	call_everyone(self);
}

static void *
keep_watch(void *argument)
{
	struct watchdog *self = argument;

	call_everyone(self);
	while (!is_readable(self->quit_fd, self->limit / ROUNDS))
		end_round(self);
	return NULL;
}

static int
start(struct watchdog *self)
{
	int ret;

	self->quit_fd = eventfd(0, EFD_CLOEXEC);
	self->control_call =
		(struct watch){eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC), on_control_call};
	if (self->quit_fd < 0 || self->control_call.fd < 0)
		return -errno;
	ret = event_loop_add(self->loop, &self->control_call, EPOLLIN);
	return ret < 0 ? ret : -pthread_create(&self->thread, NULL, keep_watch, self);
}

static void
release(struct watchdog *self)
{
	if (self->control_call.fd >= 0) {
		event_loop_remove(self->loop, &self->control_call);
		close(self->control_call.fd);
	}
	if (self->quit_fd >= 0)
		close(self->quit_fd);
	free(self);
}

int
watchdog_open(struct watchdog **watchdog, struct event_loop *loop, struct datapath *datapath)
{
	struct watchdog *self;
	uint64_t limit;
	int ret = sd_watchdog_enabled(0, &limit);

	if (ret <= 0)
		return ret;
	self = calloc(1, sizeof(*self));
	if (self == NULL)
		return -ENOMEM;
	self->loop = loop;
	self->datapath = datapath;
	self->limit = limit;
	ret = start(self);
	if (ret < 0) {
		release(self);
		return ret;
	}
	pthread_setname_np(self->thread, "watchdog");
	*watchdog = self;
	return 0;
}

void
watchdog_close(struct watchdog *watchdog)
{
	if (watchdog == NULL)
		return;
	eventfd_write(watchdog->quit_fd, 1);
	pthread_join(watchdog->thread, NULL);
	release(watchdog);
}

void
watchdog_set_reloading(struct watchdog *watchdog, bool reloading)
{
	if (watchdog != NULL)
		atomic_store(&watchdog->excused_until,
			     reloading ? event_loop_now() + RELOAD_ALLOWANCE : 0);
}
