/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/handlers/unicast_paths.h"

#include "app/odmrpd/command/answer/listing.h"
#include "app/odmrpd/command/answer/session_listing.h"
#include "app/odmrpd/command/catalog.h"

unsigned int
unicast_next_port(const struct session_rule *rule)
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
describe_path(json_t *rows, const struct command_context *context,
	      const struct odmrp_session_view *session)
{
	const struct control *control = &context->router->control;
	unsigned int port = unicast_next_port(&session->rule);
	struct session_stats stats = {0};
	json_t *row;

	if (ip_addr_is_multicast(&session->key.group))
		return;
	datapath_session_stats(context->datapath, &session->key, &stats);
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
	session_listing_run(call, describe_path);
}

static void
collect_host(void *listing, const struct host_view *view)
{
	listing_add(listing, view);
}

static void
collect_hosts(struct listing *listing, const struct call *call)
{
	adjacency_hosts(call->context->router->adjacency, collect_host, listing);
}

static void
describe_host(json_t *rows, const struct call *call, const void *item)
{
	const struct control *control = &call->context->router->control;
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

const struct command unicast_commands[] = {
	{"show unicast [source SOURCES]", "The next hop of each unicast session", show_unicast,
	 NULL},
	{"show hosts", "The unicast destinations on host ports", show_hosts, NULL},
	{0},
};
