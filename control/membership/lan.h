/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Membership's private state. A `lan` is one address family on one port. On a host port it has
 * groups, a querier and a designated router; on a mesh port it only advertises.
 */

#ifndef CONTROL_MEMBERSHIP_LAN_H
#define CONTROL_MEMBERSHIP_LAN_H

#include "control/membership/designation.h"
#include "control/membership/discovery.h"
#include "control/membership/groups.h"
#include "control/membership/joins.h"
#include "control/membership/querier.h"

struct lan {
	struct membership *membership;
	struct control *control;
	unsigned int port;
	enum ip_family family;
	bool up;
	struct ip_addr addr; /* unspecified if the port has none */
	struct table groups;
	struct querier querier;
	struct designation designation;
	struct discovery discovery;
};

struct membership_port {
	bool is_host;
	struct membership_port_config config;
	struct lan lans[IP_FAMILIES];
	struct table joins;
	/*
	 * Routable and link-local groups are counted apart, so that the link-local groups of many
	 * hosts cannot crowd out the routable ones.
	 */
	unsigned int routable_groups;
	unsigned int local_groups;
	unsigned int sources;
};

struct membership {
	struct membership_config config;
	struct membership_listener listener;
	portset_t designated[IP_FAMILIES];
	struct membership_port ports[MAX_PORTS];
	uint64_t counters[MEMBERSHIP_COUNTER_COUNT];
};

static inline struct membership_port *
lan_port(const struct lan *lan)
{
	return &lan->membership->ports[lan->port];
}

static inline const char *
lan_name(const struct lan *lan)
{
	return lan->control->ports[lan->port].name;
}

static inline const char *
lan_protocol(const struct lan *lan)
{
	return lan->family == IP_V4 ? "IGMP" : "MLD";
}

static inline void
lan_count(const struct lan *lan, enum membership_counter counter)
{
	lan->membership->counters[counter]++;
}

/* 0 if the timer is stopped or overdue. */
usec_t lan_time_left(const struct lan *lan, const struct timer *timer);

/* Brings a running timer forward to `delay` from now, unless it is due sooner. */
void lan_hasten(const struct lan *lan, struct timer *timer, usec_t delay);

/* 64 random bits. */
uint64_t draw_random(const struct control *control);

void lan_send(const struct lan *lan, const struct membership_message *message);

/* Tells the listener that a group's members have changed, if we serve this LAN. */
void lan_group_changed(const struct lan *lan, const struct ip_addr *group);

/* Starts or stops serving the LAN, and tells the listener. */
void lan_set_designated(struct lan *lan, bool designated);

/* The order of both elections: lower addresses first, and no address last. */
int lan_compare_routers(const struct ip_addr *a, const struct ip_addr *b);

#endif
