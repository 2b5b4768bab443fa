/* SPDX-License-Identifier: BSD-3-Clause */

/* The daemon's log, through rte_log, for the control core alone. Levels are RTE_LOG_*. */

#ifndef APP_ODMRPD_LOG_H
#define APP_ODMRPD_LOG_H

#include <stdint.h>

#include <rte_log.h>

/* One line, with any control character in it escaped. It works before the EAL starts. */
void log_line(uint32_t level, const char *format, ...) __attribute__((format(printf, 2, 3)));

/*
 * The same for whatever a host or a neighbour can cause: a few different lines of each kind pass
 * in a period, and the next to pass says how many did not. `kind` is any pointer that stays.
 */
void log_limited(uint32_t level, const void *kind, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

void log_set_level(uint32_t level);

#endif
