/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Closes a device that has gone on a thread of its own. Its driver may wait many seconds for
 * registers that no longer answer, and the protocols cannot stand still for so long. The calls are
 * for the control core.
 */

#ifndef APP_ODMRPD_PORT_DPDK_DEPARTURE_H
#define APP_ODMRPD_PORT_DPDK_DEPARTURE_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/queue.h>

/* Embed it, and set the two functions. */
struct departure {
	void (*close)(struct departure *self);	/* the slow part, on the other thread */
	void (*finish)(struct departure *self); /* then, on the control core; it may free `self` */
	LIST_ENTRY(departure) link;
	pthread_t thread;
	atomic_bool closed;
};

void departure_begin(struct departure *departure);

/*
 * Finishes those that have closed, or with `wait` all of them. Returns whether any is left, in
 * which case DPDK's table of devices is changing and no device may be attached.
 */
bool departures_finish(bool wait);

#endif
