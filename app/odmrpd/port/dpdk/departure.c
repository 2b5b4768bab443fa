/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/dpdk/departure.h"

#include <sys/prctl.h>

static LIST_HEAD(, departure) departures = LIST_HEAD_INITIALIZER(departures);

static void *
close_in_background(void *argument)
{
	struct departure *departure = argument;

	/* Drivers poll with naps of a few microseconds, to each of which Linux would add 50. */
	prctl(PR_SET_TIMERSLACK, 1L);
	departure->close(departure);
	departure->closed = true;
	return NULL;
}

void
departure_begin(struct departure *departure)
{
	if (pthread_create(&departure->thread, NULL, close_in_background, departure) == 0) {
		LIST_INSERT_HEAD(&departures, departure, link);
		return;
	}
	departure->close(departure);
	departure->finish(departure);
}

bool
departures_finish(bool wait)
{
	struct departure *next;

	for (struct departure *departure = LIST_FIRST(&departures); departure != NULL;
	     departure = next) {
		next = LIST_NEXT(departure, link);
		if (!wait && !departure->closed)
			continue;
		pthread_join(departure->thread, NULL);
		LIST_REMOVE(departure, link);
		departure->finish(departure);
	}
	return !LIST_EMPTY(&departures);
}
