/* SPDX-License-Identifier: BSD-3-Clause */

/* The router's figures in Prometheus's text format, version 0.0.4. For the control core. */

#ifndef APP_ODMRPD_MONITOR_EXPOSITION_H
#define APP_ODMRPD_MONITOR_EXPOSITION_H

#include "app/odmrpd/monitor/monitored.h"

#define EXPOSITION_TYPE "text/plain; version=0.0.4; charset=utf-8"

/* Returns the whole page, which the caller frees, or NULL when out of memory. */
char *exposition_create(const struct monitored *monitored);

#endif
