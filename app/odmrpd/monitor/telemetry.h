/* SPDX-License-Identifier: BSD-3-Clause */

/* The /odmrpd commands of DPDK's telemetry socket. A process has one such socket. */

#ifndef APP_ODMRPD_MONITOR_TELEMETRY_H
#define APP_ODMRPD_MONITOR_TELEMETRY_H

#include "app/odmrpd/monitor/monitored.h"

/* Returns 0 or a negative errno. */
int telemetry_open(struct event_loop *loop, const struct monitored *monitored);

/* DPDK cannot withdraw a command, so from here on each answers null. */
void telemetry_close(void);

#endif
