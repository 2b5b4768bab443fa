/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/context.h"

#include <stdarg.h>
#include <stdio.h>

bool
control_routes_to(const struct control *control, const struct ip_addr *group)
{
	return ip_addr_is_routable_group(group) ||
	       (prefix_list_contains(&control->unicast, group) &&
		ip_addr_is_routable_source(group));
}

usec_t
control_run(struct control *control, usec_t now, unsigned int budget)
{
	struct timer *timer;

	control->now = now;
	while (budget-- > 0 && (timer = timer_pop(&control->timers, now)) != NULL)
		timer->fire(control, timer);
	return timer_next(&control->timers);
}

usec_t
control_jitter(const struct control *control, usec_t most)
{
	return control->env.random(control->env.context) % (most + 1);
}

void
control_log(const struct control *control, enum control_log_level level, const char *format, ...)
{
	char line[320];
	va_list args;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);
	control->env.log(control->env.context, level, format, line);
}
