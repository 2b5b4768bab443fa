/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/lan.h"

usec_t
lan_time_left(const struct lan *lan, const struct timer *timer)
{
	usec_t now = lan->control->now;

	return timer_is_armed(timer) && timer->at > now ? timer->at - now : 0;
}

void
lan_hasten(const struct lan *lan, struct timer *timer, usec_t delay)
{
	if (lan_time_left(lan, timer) > delay)
		control_arm(lan->control, timer, delay);
}

uint64_t
draw_random(const struct control *control)
{
	uint64_t high = control->env.random(control->env.context);

	return high << 32 | control->env.random(control->env.context);
}

void
lan_send(const struct lan *lan, const struct membership_message *message)
{
	const struct control_env *env = &lan->control->env;
	uint8_t payload[MESSAGE_MAX_LEN];
	struct datagram datagram = message_encode(message, lan->family, payload);

	datagram.src = lan->addr;
	env->send(env->context, lan->port, NULL, &datagram);
}

static void
tell_group(const struct lan *lan, const struct ip_addr *group)
{
	const struct membership_listener *listener = &lan->membership->listener;

	if (ip_addr_family(group) == lan->family && ip_addr_is_routable_group(group))
		listener->group_changed(listener->context, group);
}

static bool
is_designated(const struct lan *lan)
{
	return (lan->membership->designated[lan->family] & PORT_BIT(lan->port)) != 0;
}

void
lan_group_changed(const struct lan *lan, const struct ip_addr *group)
{
	if (is_designated(lan))
		tell_group(lan, group);
}

void
lan_set_designated(struct lan *lan, bool designated)
{
	const struct membership_listener *listener = &lan->membership->listener;
	const struct group *group;
	const struct join *join;

	if (designated == is_designated(lan))
		return;
	lan->membership->designated[lan->family] ^= PORT_BIT(lan->port);
	listener->designation_changed(listener->context, lan->port, lan->family);
	TABLE_FOREACH(group, &lan->groups)
		tell_group(lan, &group->addr);
	TABLE_FOREACH(join, &lan_port(lan)->joins)
		tell_group(lan, &join->key.group);
}

int
lan_compare_routers(const struct ip_addr *a, const struct ip_addr *b)
{
	int missing = (int)ip_addr_is_unspecified(a) - (int)ip_addr_is_unspecified(b);

	return missing != 0 ? missing : ip_addr_compare(a, b);
}
