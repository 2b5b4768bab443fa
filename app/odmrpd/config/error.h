/* SPDX-License-Identifier: BSD-3-Clause */

/* Errors in what users wrote, built up piece by piece into one line that is safe to print. */

#ifndef APP_ODMRPD_CONFIG_ERROR_H
#define APP_ODMRPD_CONFIG_ERROR_H

#include <stdarg.h>

/* One line of printable UTF-8: the file, the line, the cause and what would be right. */
struct config_error {
	char line[768];
};

/* Both return -1. The message opens with `file` unless it is NULL, and `line` unless it is 0. */
int config_fail(struct config_error *error, const char *file, unsigned int line, const char *format,
		...) __attribute__((format(printf, 4, 5)));
int config_vfail(struct config_error *error, const char *file, unsigned int line,
		 const char *format, va_list args) __attribute__((format(printf, 4, 0)));

/* Adds to the message that is there. Returns -1. */
int config_fail_more(struct config_error *error, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
