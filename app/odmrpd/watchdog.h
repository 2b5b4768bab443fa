/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Feeds systemd's watchdog while the control core and every worker run, and logs which of them does
 * not. It has a thread of its own, because a stuck worker soon holds up the control core as well,
 * which then could not name it. The calls are for the control core.
 */

#ifndef APP_ODMRPD_WATCHDOG_H
#define APP_ODMRPD_WATCHDOG_H

#include <stdbool.h>

#include "app/odmrpd/event_loop.h"
#include "lib/datapath/datapath.h"

struct watchdog;

/* Returns 0 or a negative errno. `*watchdog` stays NULL unless systemd asks for a watchdog. */
int watchdog_open(struct watchdog **watchdog, struct event_loop *loop, struct datapath *datapath);

/* These accept NULL. Close the watchdog before the workers stop. */
void watchdog_close(struct watchdog *watchdog);

/* Gives the control core a minute more while it reloads, which may probe one NIC after another. */
void watchdog_set_reloading(struct watchdog *watchdog, bool reloading);

#endif
