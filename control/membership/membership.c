/* SPDX-License-Identifier: BSD-3-Clause */

/* Follows the ports, and hands each message to the part that acts on it. */

#include "control/membership/membership.h"

#include <stdlib.h>

#include "control/membership/lan.h"
#include "control/membership/leaves.h"
#include "control/membership/reports.h"

void
membership_config_defaults(struct membership_config *config)
{
	*config = (struct membership_config){
		.query_interval_ms = 125000,
		.query_response_ms = 10000,
		.last_member_interval_ms = 1000,
		.robustness = 2,
		.announce_interval_ms = 1000,
		.max_groups_per_port = 8192,
		.max_sources_per_port = 16384,
	};
}

void
membership_port_config_defaults(struct membership_port_config *config)
{
	*config = (struct membership_port_config){
		.igmp_version = 3,
		.mld_version = 2,
		.router_discovery = true,
	};
}

struct membership *
membership_create(struct control *control, const struct membership_config *config,
		  const struct membership_listener *listener)
{
	struct membership *membership = calloc(1, sizeof(*membership));
	uint64_t seed = draw_random(control);

	if (membership == NULL)
		return NULL;
	membership->config = *config;
	membership->listener = *listener;
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		membership->ports[port].joins =
			(struct table){.seed = seed, .key_len = sizeof(struct session_key)};
		for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++)
			membership->ports[port].lans[family] = (struct lan){
				.membership = membership,
				.control = control,
				.port = port,
				.family = family,
				.groups = {.seed = seed, .key_len = sizeof(struct ip_addr)},
			};
	}
	return membership;
}

/* The LAN's groups are kept, so that delivery resumes as soon as the link is back. */
static void
stop_lan(struct lan *lan)
{
	lan->up = false;
	designation_stop(lan);
	querier_stop(lan);
	discovery_restart(lan);
}

static void
clear_port(struct membership_port *port)
{
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		stop_lan(&port->lans[family]);
		groups_clear(&port->lans[family]);
	}
	joins_clear(port);
}

void
membership_destroy(struct membership *membership)
{
	/* The listener may be gone by now. It is told only of LANs that we serve, so serve none. */
	memset(membership->designated, 0, sizeof(membership->designated));
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		clear_port(&membership->ports[port]);
	free(membership);
}

void
membership_configure(struct membership *membership, const struct membership_config *config)
{
	membership->config = *config;
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++)
			querier_configure(&membership->ports[port].lans[family]);
	}
}

void
membership_resign(struct membership *membership)
{
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
			struct lan *lan = &membership->ports[port].lans[family];

			designation_stop(lan);
			discovery_terminate(lan);
			stop_lan(lan);
		}
	}
}

/* Brings a LAN up, or announces its new address or settings. Our role and its groups are kept. */
static void
update_lan(struct lan *lan, const struct ip_addr *addr, bool reconfigured)
{
	struct ip_addr own = *addr;
	bool was_up = lan->up;

	if (ip_addr_is_unspecified(addr))
		own = ip_addr_from_wire(lan->family, (const uint8_t[sizeof(own)]){0});
	if (was_up && !reconfigured && ip_addr_equal(&own, &lan->addr))
		return;
	lan->up = true;
	lan->addr = own;
	discovery_restart(lan);
	if (!lan_port(lan)->is_host)
		return;
	querier_start(lan);
	if (!was_up)
		designation_start(lan);
}

static bool
same_config(const struct membership_port_config *a, const struct membership_port_config *b)
{
	return a->igmp_version == b->igmp_version && a->mld_version == b->mld_version &&
	       a->router_discovery == b->router_discovery;
}

void
membership_port_changed(struct membership *membership, unsigned int port,
			const struct membership_port_config *config)
{
	struct membership_port *state = &membership->ports[port];
	const struct control_port *link = &state->lans[IP_V4].control->ports[port];
	bool reconfigured;

	if (link->name == NULL || state->is_host != (link->role == PORT_HOST))
		clear_port(state);
	state->is_host = link->name != NULL && link->role == PORT_HOST;
	if (link->name == NULL)
		return;
	reconfigured = !same_config(&state->config, config);
	state->config = *config;
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
		if (link->up)
			update_lan(&state->lans[family], &link->addr[family], reconfigured);
		else
			stop_lan(&state->lans[family]);
	}
}

static void
receive_query(struct lan *lan, const struct ip_addr *sender, const struct membership_message *query)
{
	bool general = ip_addr_is_unspecified(&query->group);

	if (general)
		discovery_hear_general_query(lan, query);
	/* A query with no source address is a switch's, not a router's (RFC 4541, 2.1.1). */
	if (!lan_port(lan)->is_host || ip_addr_is_unspecified(sender))
		return;
	if (general)
		querier_hear(lan, sender, query);
	else
		leaves_hear_query(lan, query);
}

/* Acts on a message, and returns what to count it as. */
static enum membership_counter
dispatch(struct lan *lan, const struct ip_addr *sender, const struct membership_message *message)
{
	bool is_host = lan_port(lan)->is_host;

	if (message->has_claim
		    ? message->claim.id == lan->designation.id
		    : !ip_addr_is_unspecified(sender) && ip_addr_equal(sender, &lan->addr))
		return MEMBERSHIP_REFLECTED;
	switch (message->type) {
	case MESSAGE_QUERY:
		receive_query(lan, sender, message);
		return MEMBERSHIP_QUERIES_HEARD;
	case MESSAGE_SOLICITATION:
		discovery_hear_solicitation(lan);
		return MEMBERSHIP_DISCOVERY_HEARD;
	case MESSAGE_ADVERTISEMENT:
	case MESSAGE_TERMINATION:
		if (is_host && message->has_claim)
			designation_hear(lan, sender, &message->claim);
		return MEMBERSHIP_DISCOVERY_HEARD;
	default:
		if (is_host)
			reports_receive(lan, sender, message);
		else if (reports_name_routable_group(message))
			return MEMBERSHIP_FROM_MESH;
		return MEMBERSHIP_REPORTS;
	}
}

void
membership_receive(struct membership *membership, unsigned int port,
		   const struct datagram *datagram)
{
	struct lan *lan = &membership->ports[port].lans[ip_addr_family(&datagram->dst)];
	struct membership_message message;
	enum membership_counter outcome;

	if (!lan->up)
		return;
	if (message_decode(&message, datagram, &outcome))
		outcome = dispatch(lan, &datagram->src, &message);
	lan_count(lan, outcome);
}

bool
membership_is_wanted(const struct membership *membership, unsigned int port,
		     const struct session_key *key)
{
	const struct membership_port *state = &membership->ports[port];
	const struct group *group =
		group_find(&state->lans[ip_addr_family(&key->group)], &key->group);

	return (group != NULL && group_wants(group, &key->source)) || joins_want(state, key);
}

portset_t
membership_ports(const struct membership *membership, const struct session_key *key)
{
	portset_t ports = 0;
	unsigned int port;

	if (!ip_addr_is_routable_group(&key->group))
		return 0;
	PORTSET_FOREACH(port, membership->designated[ip_addr_family(&key->group)]) {
		if (membership_is_wanted(membership, port, key))
			ports |= PORT_BIT(port);
	}
	return ports;
}

bool
membership_is_designated(const struct membership *membership, unsigned int port,
			 enum ip_family family)
{
	return (membership->designated[family] & PORT_BIT(port)) != 0;
}
