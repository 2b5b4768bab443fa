/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/explain/diagnosis.h"

/* If the workers still refuse a stream, they report another sample within this time. */
#define RESAMPLE_TIME (2 * USEC_PER_SEC)

/* A check that finds a fault writes it into the report, and returns true. */
typedef bool check_fn(json_t *report, const struct situation *at);

static bool
found(json_t *report, const char *verdict, json_t *problem, const char *cure)
{
	put(report, "verdict", json_string(verdict));
	put(report, "problem", problem);
	put(report, "cure", value_text(cure));
	return true;
}

static const char *
name_of(const struct situation *at, unsigned int port)
{
	return at->control->ports[port].name;
}

static unsigned int
first_of(portset_t ports)
{
	return (unsigned int)__builtin_ctzll(ports);
}

static bool
is_source(const struct situation *at)
{
	return at->known && at->session.rule.ingress != PORT_NONE;
}

static bool
check_addresses(json_t *report, const struct situation *at)
{
	if (ip_addr_is_routable_group(&at->key.group) &&
	    ip_addr_is_routable_source(&at->key.source))
		return false;
	return found(report, "not_routable",
		     value_text("The source or the group is one that never leaves its link."),
		     "Send from a routable address, to a group such as 239.1.2.3 or ff05::1:3.");
}

/* The router does not hear what its own machine sends on an interface. */
static bool
check_own_address(json_t *report, const struct situation *at)
{
	for (unsigned int port = 0; port < MAX_PORTS && !at->known; port++) {
		const struct port_state *state = ports_get(at->ports, port);

		if (state == NULL || state->config->kind != PORT_INTERFACE)
			continue;
		for (unsigned int i = 0; i < state->addresses.count; i++) {
			if (ip_addr_equal(&state->addresses.items[i].addr, &at->key.source))
				return found(
					report, "own_address",
					value_format("The source is this router itself, on %s.",
						     name_of(at, port)),
					"Give the router a tap port, and send from the tap's address.");
		}
	}
	return false;
}

static bool
check_running(json_t *report, const struct situation *at)
{
	return ports_router_is_stopped(at->ports) &&
	       found(report, "stopped", value_text("The router was stopped by a command."),
		     "Run \"start\".");
}

/* Finds what keeps the stream from passing this port at all. `report` may be NULL. */
static bool
check_port(json_t *report, const struct situation *at, unsigned int port)
{
	const struct control_port *state = &at->control->ports[port];

	if (!state->up)
		return found(report, "port_down", value_format("Port %s is down.", state->name),
			     "See \"show port info all\"; mend the link, or run \"port start\".");
	if ((at->denied & PORT_BIT(port)) != 0)
		return found(report, "group_denied",
			     value_format("Port %s does not allow the group.", state->name),
			     "Change the port's allow_groups or deny_groups, and reload.");
	if (state->role == PORT_MESH && at->family == IP_V6 && at->protocol->classic.enabled &&
	    !prefix_list_contains(&at->protocol->flood, &at->key.group))
		return found(report, "wire_format",
			     value_text("The classic wire format has only IPv4 addresses."),
			     "Flood the group, or give all routers the wire_format \"rfc5444\".");
	if (state->role == PORT_MESH && ip_addr_is_unspecified(&state->addr[at->family]))
		return found(report, "no_address",
			     value_format("Port %s has no %s address to signal from.", state->name,
					  at->family == IP_V4 ? "IPv4" : "link-local IPv6"),
			     "Give the port one.");
	if (state->role == PORT_HOST && !at->policy->ports[port].designated[at->family])
		return found(report, "not_designated",
			     value_format("This router does not serve the LAN on %s.", state->name),
			     "Ask the router that does; \"show lans\" names it.");
	return false;
}

/* Finds a fault only if none of the ports is usable, and then reports the first port's. */
static bool
check_ports(json_t *report, const struct situation *at, portset_t ports)
{
	unsigned int port;

	PORTSET_FOREACH(port, ports) {
		if (!check_port(NULL, at, port))
			return false;
	}
	return ports != 0 && check_port(report, at, first_of(ports));
}

/* A sample of a refusal is kept after its cause is mended, so check that the cause still holds. */
static bool
check_refusal(json_t *report, const struct situation *at)
{
	const struct refusal *refusal = at->refusal;
	const char *port;

	if (refusal == NULL || refusal->reason == DROP_TOO_BIG ||
	    at->stats.packets > refusal->packets)
		return false;
	/* A stream that flows may still have copies that come back with their TTL used up. */
	if (refusal->reason == DROP_TTL_EXPIRED && refusal->flowing)
		return false;
	if (refusal->reason == DROP_LOW_TTL && at->policy->ports[refusal->port].min_ttl > 1)
		return false;
	port = name_of(at, refusal->port);
	if (refusal->reason == DROP_GROUP_DENIED)
		return check_port(report, at, refusal->port);
	if (refusal->reason == DROP_SOURCE_DENIED)
		return at->home != refusal->port &&
		       found(report, "source_not_allowed",
			     value_format(
				     "Its packets arrive on %s, which does not allow the source.",
				     port),
			     "Add the source to the port's \"sources\", and reload.");
	return found(report, "ttl_too_low",
		     value_format("Its packets arrive on %s with too low a TTL to go on.", port),
		     "Raise the sender's multicast TTL, or set min_ttl on the source's port.");
}

/*
 * Checks a source on one of our host ports. A source that we know from a Join Query is elsewhere in
 * the mesh, even if its address lies in a host port's subnet.
 */
static bool
check_local_source(json_t *report, const struct situation *at)
{
	if (at->home == PORT_NONE || (at->known && !is_source(at)))
		return false;
	if (check_port(report, at, at->home))
		return true;
	return !at->known &&
	       found(report, "no_packets",
		     value_format("The source belongs on %s, but nothing comes from it.",
				  name_of(at, at->home)),
		     "Check that it sends to this group, on that link. If so, see \"show drops\" and the limits in \"show counters\".");
}

static bool
check_mesh(json_t *report, const struct situation *at)
{
	if (is_source(at) && at->session.rule.host_out != 0)
		return false;
	if (check_ports(report, at, at->mesh))
		return true;
	if (is_source(at) || at->session.has_route ||
	    prefix_list_contains(&at->policy->flood, &at->key.group))
		return false;
	return found(
		report, "no_query", value_text("No Join Query for the stream has been heard."),
		"Run explain on the source's router. If it sends queries, check the links between with \"show neighbors\".");
}

static bool
check_members(json_t *report, const struct situation *at)
{
	if (at->session.rule.mesh_out != 0 ||
	    prefix_list_contains(&at->policy->flood, &at->key.group))
		return false;
	if (at->wanted != 0)
		return check_ports(report, at, at->wanted);
	if (is_source(at))
		return found(
			report, "no_member",
			value_text(
				"No router has answered our Join Queries, and no host here listens."),
			"Start a receiver. If one runs, run explain on its router.");
	return found(report, "no_member",
		     value_text("No host here listens, and no neighbour has asked us to forward."),
		     "If this router should deliver it, start a receiver or run \"join\".");
}

/*
 * While packets arrive, two states are no fault: a Join Reply's first transmission, which is always
 * pending for a moment, and a detour round a one-way link, which may well work.
 */
static bool
check_reply(json_t *report, const struct situation *at)
{
	const struct odmrp_session_view *session = &at->session;
	const struct odmrp_parent_view *parent = &session->parents[0];
	const char *cure =
		"The link works only towards us. Mend the other direction, or offer another path.";

	if (session->parent_count == 0 || session->reply == ODMRP_REPLY_NONE ||
	    session->reply == ODMRP_REPLY_ACKED)
		return false;
	if (parent->blacklisted)
		return found(
			report, "neighbor_blacklisted",
			value_format(
				"The only way to the source is %s on %s, which is blacklisted for not acknowledging.",
				ip_addr_text(&parent->addr).s, name_of(at, parent->port)),
			cure);
	if (at->stats.packets > 0 &&
	    (session->reply == ODMRP_REPLY_DETOUR ||
	     (session->reply == ODMRP_REPLY_PENDING && session->reply_transmissions <= 1)))
		return false;
	return found(report, "reply_unacknowledged",
		     value_format("%s on %s has not acknowledged our Join Reply.",
				  ip_addr_text(&parent->addr).s, name_of(at, parent->port)),
		     cure);
}

static bool
check_packets(json_t *report, const struct situation *at)
{
	return at->stats.packets == 0 &&
	       found(report, "no_packets",
		     value_text("The router is ready for the stream, but no packet has come."),
		     "Run explain upstream, and check that the sender's TTL covers the hops.");
}

/*
 * Packets that are too big still raise the session's count, so a rising count proves nothing. The
 * fault is over only when packets have come and RESAMPLE_TIME has brought no new sample.
 */
static bool
check_size(json_t *report, const struct situation *at)
{
	const struct refusal *refusal = at->refusal;
	const char *cure =
		"Send smaller datagrams, or raise the MTU that \"show port info all\" gives.";

	if (refusal == NULL || refusal->reason != DROP_TOO_BIG ||
	    (at->stats.packets != refusal->packets &&
	     at->control->now - refusal->at >= RESAMPLE_TIME))
		return false;
	if (refusal->partial)
		return found(
			report, "too_big",
			value_format(
				"Lately, packets did not fit %s and could not be fragmented; wider ports got them.",
				name_of(at, refusal->port)),
			cure);
	return found(
		report, "too_big",
		value_text("Lately, packets fitted no outgoing port and could not be fragmented."),
		cure);
}

static bool
check_flow(json_t *report, const struct situation *at)
{
	return at->silent &&
	       found(report, "idle",
		     value_format("Packets came earlier, but none in the last %d ms.",
				  STREAM_WATCH_MS),
		     is_source(at) ? "Unless the sender is that slow, check that it still runs."
				   : "Unless the sender is that slow, run explain upstream.");
}

bool
diagnose(json_t *report, const struct situation *situation)
{
	/* The checks run in the order in which a packet would meet the faults. */
	static check_fn *const checks[] = {
		check_addresses,    check_own_address, check_running, check_refusal,
		check_local_source, check_mesh,	       check_members, check_reply,
		check_packets,	    check_size,	       check_flow,
	};

	for (size_t i = 0; i < ARRAY_SIZE(checks); i++) {
		if (checks[i](report, situation))
			return false;
	}
	return found(report, "ok", json_null(), NULL);
}
