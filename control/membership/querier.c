/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/membership/lan.h"

#include <sys/param.h>

/* Hosts get no longer than this to answer a router that has just begun to query. */
#define STARTUP_RESPONSE USEC_PER_SEC

enum generation
oldest_generation(const usec_t until[GENERATION_FILTERS], usec_t now)
{
	if (until[GENERATION_JOINS] > now)
		return GENERATION_JOINS;
	return until[GENERATION_LEAVES] > now ? GENERATION_LEAVES : GENERATION_FILTERS;
}

bool
querier_is_self(const struct lan *lan)
{
	return lan->up && ip_addr_is_unspecified(&lan->querier.other.addr);
}

enum generation
querier_generation(const struct lan *lan)
{
	const struct membership_port_config *config = &lan_port(lan)->config;
	unsigned int version = lan->family == IP_V4 ? config->igmp_version : config->mld_version;

	return MIN(generation_of_version(lan->family, version),
		   oldest_generation(lan->querier.older_querier_until, lan->control->now));
}

unsigned int
querier_robustness(const struct lan *lan)
{
	unsigned int theirs = lan->querier.other.robustness;

	return theirs != 0 ? theirs : lan->membership->config.robustness;
}

usec_t
querier_interval(const struct lan *lan)
{
	usec_t theirs = lan->querier.other.interval;

	return theirs != 0 ? theirs : lan->membership->config.query_interval_ms * USEC_PER_MS;
}

static usec_t
response_time(const struct lan *lan)
{
	return MAX(lan->querier.other.response,
		   lan->membership->config.query_response_ms * USEC_PER_MS);
}

usec_t
querier_membership_time(const struct lan *lan, enum generation generation)
{
	usec_t least = generation == GENERATION_JOINS ? IGMP_V1_RESPONSE : 0;

	return querier_robustness(lan) * querier_interval(lan) + MAX(response_time(lan), least);
}

void
querier_send(const struct lan *lan, struct membership_message *query)
{
	/* Hosts discard MLD queries from ::, though not IGMP queries from 0.0.0.0. */
	if (!lan->up || (lan->family == IP_V6 && ip_addr_is_unspecified(&lan->addr)))
		return;
	query->type = MESSAGE_QUERY;
	query->generation = querier_generation(lan);
	query->robustness = querier_robustness(lan);
	query->query_interval = querier_interval(lan);
	lan_send(lan, query);
	lan_count(lan, MEMBERSHIP_QUERIES_SENT);
}

static void
send_general_query(struct lan *lan)
{
	struct querier *querier = &lan->querier;
	struct membership_message query = {.max_response = response_time(lan)};
	usec_t next = querier_interval(lan);

	if (querier->startup_left > 0) {
		query.max_response = MIN(query.max_response, STARTUP_RESPONSE);
		if (--querier->startup_left > 0)
			next = query.max_response;
	}
	querier_send(lan, &query);
	control_arm(lan->control, &querier->timer, next);
}

static void
timer_fired(struct control *control, struct timer *timer)
{
	struct lan *lan = CONTAINER_OF(timer, struct lan, querier.timer);

	if (querier_is_self(lan)) {
		send_general_query(lan);
		return;
	}
	control_log(control, CONTROL_INFO, "%s: the %s querier %s is silent; querying in its place",
		    lan_name(lan), lan_protocol(lan), ip_addr_text(&lan->querier.other.addr).s);
	querier_start(lan);
}

void
querier_start(struct lan *lan)
{
	struct querier *querier = &lan->querier;

	querier->timer.fire = timer_fired;
	querier->other = (struct other_querier){0};
	querier->startup_left = querier_robustness(lan);
	groups_expire_within(lan, querier->startup_left * STARTUP_RESPONSE + IGMP_V1_RESPONSE);
	send_general_query(lan);
}

void
querier_stop(struct lan *lan)
{
	control_stop(lan->control, &lan->querier.timer);
	lan->querier = (struct querier){0};
}

void
querier_configure(struct lan *lan)
{
	if (querier_is_self(lan))
		lan_hasten(lan, &lan->querier.timer, querier_interval(lan));
}

static usec_t
other_querier_time(const struct lan *lan)
{
	return querier_robustness(lan) * querier_interval(lan) + response_time(lan) / 2;
}

static void
defer_to(struct lan *lan, const struct ip_addr *sender, const struct membership_message *query)
{
	if (querier_is_self(lan))
		control_log(lan->control, CONTROL_INFO, "%s: %s is the %s querier", lan_name(lan),
			    ip_addr_text(sender).s, lan_protocol(lan));
	lan->querier.other = (struct other_querier){
		.addr = *sender,
		.robustness = query->robustness,
		.interval = query->query_interval,
		.response = query->max_response,
	};
	control_arm(lan->control, &lan->querier.timer, other_querier_time(lan));
}

void
querier_hear(struct lan *lan, const struct ip_addr *sender, const struct membership_message *query)
{
	if (query->generation < querier_generation(lan))
		control_log(
			lan->control, CONTROL_WARNING,
			"%s: %s queries with %sv%u, which has no source filters; doing the same",
			lan_name(lan), ip_addr_text(sender).s, lan_protocol(lan),
			version_of_generation(lan->family, query->generation));
	if (lan_compare_routers(sender, &lan->addr) < 0)
		defer_to(lan, sender, query);
	if (query->generation != GENERATION_FILTERS)
		lan->querier.older_querier_until[query->generation] =
			lan->control->now + other_querier_time(lan);
}
