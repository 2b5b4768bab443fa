/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands for unicast sessions and the hosts that they lead to. */

#include "app/odmrpd/command/listing.h"
#include "app/odmrpd/command/memory.h"
#include "app/odmrpd/command/sessions.h"
#include "app/odmrpd/command/table.h"

struct finding {
	const char *verdict;
	const char *problem;
	const char *cure;
};

static unsigned int
next_port(const struct session_rule *rule)
{
	portset_t ports = rule->mesh_out | rule->host_out;

	return ports != 0 ? (unsigned int)__builtin_ctzll(ports) : PORT_NONE;
}

static const char *
state_of(const struct session_rule *rule)
{
	if (rule->host_out != 0)
		return "delivering";
	if (rule->mesh_out != 0)
		return "forwarding";
	if (rule->ingress == PORT_NONE)
		return "off_path";
	return rule->hold ? "seeking" : "unreachable";
}

static void
describe_path(json_t *rows, const struct daemon *daemon, const struct odmrp_session_view *session)
{
	const struct control *control = &daemon->router->control;
	unsigned int port = next_port(&session->rule);
	struct session_stats stats = {0};
	json_t *row;

	if (ip_addr_is_multicast(&session->key.group))
		return;
	datapath_session_stats(daemon->datapath, &session->key, &stats);
	row = value_row(rows);
	put(row, "source", value_addr(&session->key.source));
	put(row, "destination", value_addr(&session->key.group));
	put(row, "state", json_string(state_of(&session->rule)));
	put(row, "port", value_port(control, port));
	put(row, "next_hop", value_addr(&session->next_hop));
	put(row, "mac", port != PORT_NONE ? value_mac(session->rule.next_hop) : json_null());
	put(row, "packets", value_count(stats.packets));
	put(row, "bytes", value_count(stats.bytes));
}

static void
show_unicast(struct call *call)
{
	sessions_list(call, describe_path);
}

static void
collect_host(void *listing, const struct host_view *view)
{
	listing_add(listing, view);
}

static void
collect_hosts(struct listing *listing, const struct call *call)
{
	adjacency_hosts(call->daemon->router->adjacency, collect_host, listing);
}

static void
describe_host(json_t *rows, const struct call *call, const void *item)
{
	const struct control *control = &call->daemon->router->control;
	const struct host_view *host = item;
	json_t *row = value_row(rows);

	put(row, "port", value_port(control, host->port));
	put(row, "address", value_addr(&host->addr));
	put(row, "reachable", json_boolean(host->reachable));
	put(row, "mac", host->reachable ? value_mac(host->mac) : json_null());
	put(row, "last_heard_ms",
	    value_ms(host->reachable ? control->now - host->confirmed : TIME_NEVER));
}

static void
show_hosts(struct call *call)
{
	static const struct listing_type type = {sizeof(struct host_view), collect_hosts,
						 describe_host, NULL};

	listing_run(call, &type);
}

/* What is wrong whatever the session's state. Its verdict is NULL if nothing is. */
static struct finding
check_router(const struct daemon *daemon, const struct session_key *key)
{
	const struct forward_policy *policy = datapath_policy(daemon->datapath);

	if (!prefix_list_contains(&policy->unicast, &key->group))
		return (struct finding){"not_routable",
					"The destination is not in protocol.unicast.",
					"Add its prefix on every router, and reload."};
	if (prefix_list_contains(&policy->own_addresses, &key->group))
		return (struct finding){"not_routable",
					"A port's own address is not reachable across the mesh.",
					"Give the router a tap, and use that address."};
	if (daemon->stopped)
		return (struct finding){"stopped", "The router was stopped by a command.",
					"Run \"start\"."};
	if (ports_kernel_forwards(daemon->ports, ip_addr_family(&key->group)))
		return (struct finding){"kernel_forwards",
					"The kernel forwards too, and doubles or rejects packets.",
					"Turn its forwarding off; the log names the setting."};
	return (struct finding){0};
}

static struct finding
check_missing(const struct call *call)
{
	const struct refusal *refusal =
		memory_refusal(call->memory, &call->daemon->router->control, &call->arguments.key);

	if (refusal != NULL && refusal->reason == DROP_SOURCE_DENIED)
		return (struct finding){
			"source_not_allowed",
			"Its packets arrive on a port that does not allow the source.",
			"Add the source to the port's \"sources\", and reload."};
	return (struct finding){
		"no_query", "Neither a packet nor a Join Query for it has come.",
		"Check that the source has a route through its router, and run explain there."};
}

static struct finding
check_session(const struct daemon *daemon, const struct odmrp_session_view *session)
{
	if (session->reply == ODMRP_REPLY_FAILED)
		return (struct finding){"reply_unacknowledged",
					"No neighbour has acknowledged our Join Reply.",
					"Unicast needs links that work both ways."};
	if (next_port(&session->rule) != PORT_NONE)
		return (struct finding){.verdict = "ok"};
	if (adjacency_home(daemon->router->adjacency, &session->key.group) != PORT_NONE)
		return (struct finding){
			"host_silent",
			"The destination belongs on a host port, but does not answer.",
			"Check that it is up and has that address; see \"show hosts\"."};
	if (session->rule.ingress != PORT_NONE)
		return (struct finding){"no_route", "No router has answered our Join Queries.",
					"Run explain on the destination's router."};
	return (struct finding){
		"off_path", "No neighbour has asked us to forward it.",
		"If no other path carries it, run explain on the destination's router."};
}

static json_t *
tell(const struct control *control, const struct odmrp_session_view *session)
{
	const struct odmrp_parent_view *parent = &session->parents[0];
	unsigned int port = next_port(&session->rule);
	json_t *facts = json_array();

	if (session->rule.ingress != PORT_NONE)
		json_array_append_new(facts,
				      value_format("The source is on %s.",
						   control->ports[session->rule.ingress].name));
	if (session->parent_count > 0)
		json_array_append_new(facts, value_format("Its Join Query came from %s.",
							  ip_addr_text(&parent->addr).s));
	if (port != PORT_NONE)
		json_array_append_new(facts, value_format("Its next hop is %s on %s.",
							  ip_addr_text(&session->next_hop).s,
							  control->ports[port].name));
	return facts;
}

void
explain_unicast(struct call *call)
{
	const struct router *router = call->daemon->router;
	const struct session_key *key = &call->arguments.key;
	struct finding finding = check_router(call->daemon, key);
	struct odmrp_session_view session;
	bool known = odmrp_session_find(router->odmrp, key, &session);

	if (finding.verdict == NULL)
		finding = known ? check_session(call->daemon, &session) : check_missing(call);
	call_reply(call, json_pack("{so so so ss ss? ss?}", "source", value_addr(&key->source),
				   "destination", value_addr(&key->group), "facts",
				   known ? tell(&router->control, &session)
					 : json_pack("[s]", "The router has no session for it."),
				   "verdict", finding.verdict, "problem", finding.problem, "cure",
				   finding.cure));
}

const struct command unicast_commands[] = {
	{"show unicast [source SOURCES]", "The next hop of each unicast session", show_unicast,
	 NULL},
	{"show hosts", "The unicast destinations on host ports", show_hosts, NULL},
	{0},
};
