/* SPDX-License-Identifier: BSD-3-Clause */

/* The HTTP endpoint that Prometheus scrapes. It runs on the control core's loop. */

#ifndef APP_ODMRPD_MONITOR_PROMETHEUS_H
#define APP_ODMRPD_MONITOR_PROMETHEUS_H

#include "app/odmrpd/daemon.h"

/* Listens on metrics_address and metrics_port. Returns NULL with `error` set. */
struct prometheus *prometheus_open(struct daemon *daemon, struct config_error *error);
void prometheus_close(struct prometheus *prometheus);

#endif
