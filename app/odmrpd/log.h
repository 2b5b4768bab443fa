/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The daemon's log, through rte_log. Levels are RTE_LOG_*. Any thread but a worker may call
 * log_line(); the rest is for the control core alone.
 */

#ifndef APP_ODMRPD_LOG_H
#define APP_ODMRPD_LOG_H

#include <stdint.h>

#include <rte_log.h>

/* Logs one line, with control characters escaped. Works before the EAL has started too. */
void log_line(uint32_t level, const char *format, ...) __attribute__((format(printf, 2, 3)));

/*
 * As log_line(), but rate-limited, for whatever a host or a neighbour can cause. A few different
 * lines of each kind pass in a period, and the next to pass says how many were left out. `kind` is
 * any long-lived pointer; only its address is used.
 */
void log_limited(uint32_t level, const void *kind, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

void log_set_level(uint32_t level);

#endif
