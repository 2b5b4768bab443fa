/* SPDX-License-Identifier: BSD-3-Clause */

/* The HTTP endpoint that Prometheus scrapes, served from the control core's loop. */

#ifndef APP_ODMRPD_MONITOR_PROMETHEUS_H
#define APP_ODMRPD_MONITOR_PROMETHEUS_H

#include "app/odmrpd/monitor/monitored.h"

struct prometheus;

/* `monitored` must outlive the endpoint. On failure, returns NULL with `error` set. */
struct prometheus *prometheus_open(struct event_loop *loop, const struct monitored *monitored,
				   const struct ip_addr *address, unsigned int port,
				   struct config_error *error);
void prometheus_close(struct prometheus *prometheus);

#endif
