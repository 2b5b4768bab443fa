/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/driver.h"

#include <stdarg.h>
#include <stdio.h>

#include "app/odmrpd/config/error.h"

const struct counter_info link_counter_info[LINK_COUNTER_COUNT] = {LINK_COUNTERS(COUNTER_INFO)};

void
port_error(struct config_error *error, const struct port_config *port, const char *format, ...)
{
	char cause[sizeof(error->line)];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	config_fail(error, port->defined_at, 0, "port \"%s\": %s", port->name, cause);
}
