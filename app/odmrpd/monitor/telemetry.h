/* SPDX-License-Identifier: BSD-3-Clause */

/* The /odmrpd commands of DPDK's telemetry socket. A process has one such socket. */

#ifndef APP_ODMRPD_MONITOR_TELEMETRY_H
#define APP_ODMRPD_MONITOR_TELEMETRY_H

#include "app/odmrpd/monitor/monitored.h"

/* `monitored` must stay valid until telemetry_close(). Returns 0 or a negative errno. */
int telemetry_open(struct event_loop *loop, const struct monitored *monitored);

/* DPDK cannot unregister a command, so after this call each of ours answers null. */
void telemetry_close(void);

#endif
