/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/lan.h"

#include <sys/param.h>

#include "control/membership/wire/dialect.h"

/*
 * Intervals between advertisements (RFC 4286, 3.1). A Linux bridge remembers a router for 255 s, so
 * even on a radio three in a row may be lost.
 */
#define WIRED_INTERVAL (20 * USEC_PER_SEC)
#define RADIO_INTERVAL (60 * USEC_PER_SEC)
#define INITIAL_INTERVAL (2 * USEC_PER_SEC)
#define INITIAL_COUNT 3
#define JITTER_DIVISOR 8
#define ANSWER_DELAY USEC_PER_SEC
/* No more advertisements than this in an announcement interval, whatever we hear. */
#define MAX_RATE 10
#define MIN_GAP (10 * USEC_PER_MS)

usec_t
discovery_announce_interval(const struct lan *lan)
{
	return lan->membership->config.announce_interval_ms * USEC_PER_MS;
}

static usec_t
idle_interval(const struct lan *lan)
{
	bool radio =
		!lan_port(lan)->is_host && lan->control->ports[lan->port].medium == MEDIUM_RADIO;

	return radio ? RADIO_INTERVAL : WIRED_INTERVAL;
}

static usec_t
next_delay(const struct lan *lan)
{
	usec_t interval = lan->discovery.initial_left > 0 ? INITIAL_INTERVAL : idle_interval(lan);

	if (lan->designation.state == LAN_CANDIDATE)
		return discovery_announce_interval(lan) / MAX_RATE;
	if (lan->designation.state == LAN_DESIGNATED)
		interval = MIN(interval, discovery_announce_interval(lan));
	return interval - control_jitter(lan->control, interval / JITTER_DIVISOR);
}

static void
send_discovery(struct lan *lan, enum message_type type)
{
	struct membership_message message = {
		.type = type,
		.advertisement_interval = idle_interval(lan),
	};

	if (lan_port(lan)->is_host) {
		message.query_interval = querier_interval(lan);
		message.robustness = querier_robustness(lan);
		message.has_claim = true;
		message.claim = designation_claim(lan);
	}
	lan_send(lan, &message);
	lan_count(lan, MEMBERSHIP_DISCOVERY_SENT);
}

static void
advertise(struct control *control, struct timer *timer)
{
	struct lan *lan = CONTAINER_OF(timer, struct lan, discovery.timer);

	send_discovery(lan, MESSAGE_ADVERTISEMENT);
	lan->discovery.last_sent = control->now;
	if (lan->discovery.initial_left > 0)
		lan->discovery.initial_left--;
	control_arm(control, timer, next_delay(lan));
}

/*
 * Switches flood 224.0.0.x, but of IPv6 groups only ff02::1 (RFC 4541, 3). A switch that does not
 * know router discovery would keep other routers' messages from us, so we join the group that they
 * are sent to.
 */
static void
report_control_group(struct control *control, struct timer *timer)
{
	static const struct ip_addr manet_routers = {{0xff, 0x02, [15] = 0x6d}};
	const struct lan *lan = CONTAINER_OF(timer, struct lan, discovery.report_timer);
	struct membership_message join = {
		.type = MESSAGE_JOIN,
		.group = lan_port(lan)->is_host ? dialects[IP_V6].all_snoopers : manet_routers,
	};

	(void)control;
	lan_send(lan, &join);
}

static void
report_within(struct lan *lan, usec_t most)
{
	struct discovery *discovery = &lan->discovery;

	if (lan->family == IP_V6 && timer_is_armed(&discovery->timer) &&
	    !timer_is_armed(&discovery->report_timer))
		control_arm(lan->control, &discovery->report_timer,
			    control_jitter(lan->control, most));
}

void
discovery_restart(struct lan *lan)
{
	const struct membership_port *port = lan_port(lan);
	struct discovery *discovery = &lan->discovery;

	control_stop(lan->control, &discovery->timer);
	control_stop(lan->control, &discovery->report_timer);
	/* The mesh does not carry a family that has no address on the port. */
	if (!lan->up || !port->config.router_discovery ||
	    (!port->is_host && ip_addr_is_unspecified(&lan->addr)))
		return;
	discovery->timer.fire = advertise;
	discovery->report_timer.fire = report_control_group;
	discovery->initial_left = INITIAL_COUNT;
	control_arm(lan->control, &discovery->timer, 0);
	report_within(lan, 0);
}

void
discovery_terminate(struct lan *lan)
{
	if (timer_is_armed(&lan->discovery.timer))
		send_discovery(lan, MESSAGE_TERMINATION);
}

/* How long until `gap` has passed since the last advertisement. */
static usec_t
rest_of_gap(const struct lan *lan, usec_t gap)
{
	return gap - MIN(gap, lan->control->now - lan->discovery.last_sent);
}

void
discovery_announce(struct lan *lan, usec_t interval)
{
	lan_hasten(lan, &lan->discovery.timer, rest_of_gap(lan, MAX(interval / MAX_RATE, MIN_GAP)));
}

void
discovery_hear_solicitation(struct lan *lan)
{
	lan_hasten(lan, &lan->discovery.timer,
		   rest_of_gap(lan, ANSWER_DELAY) + control_jitter(lan->control, ANSWER_DELAY));
}

void
discovery_hear_general_query(struct lan *lan, const struct membership_message *query)
{
	report_within(lan, MIN(query->max_response, ANSWER_DELAY));
}
