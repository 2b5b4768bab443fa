/* SPDX-License-Identifier: BSD-3-Clause */

/* `explain`: what this router knows and does for one stream. */

#include <inttypes.h>
#include <stdlib.h>

#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/command/explain/diagnosis.h"
#include "app/odmrpd/command/explain/explain_unicast.h"
#include "control/membership/inspect.h"

#define LOOK_INTERVAL (20 * USEC_PER_MS)

/*
 * The workers do not record when a session's last packet came. To tell whether a stream with no
 * other fault still flows, `explain` watches its packet count for up to STREAM_WATCH_MS.
 */
struct flow_check {
	struct answer_stream stream;
	struct call *call;
	uint64_t packets;
	usec_t ends;
};

static bool
denies_group(const struct forward_port *port, const struct ip_addr *group)
{
	return prefix_list_contains(&port->deny_groups, group) ||
	       (port->allow_groups.count > 0 && !prefix_list_contains(&port->allow_groups, group));
}

static void
survey_port(struct situation *at, const struct membership *membership, unsigned int port)
{
	const struct forward_port *policy = &at->policy->ports[port];

	if (denies_group(policy, &at->key.group))
		at->denied |= PORT_BIT(port);
	if (policy->role == PORT_MESH) {
		at->mesh |= PORT_BIT(port);
		return;
	}
	if (at->home == PORT_NONE && prefix_list_contains(&policy->sources, &at->key.source))
		at->home = port;
	if (membership_is_wanted(membership, port, &at->key))
		at->wanted |= PORT_BIT(port);
}

static void
survey(struct situation *at, const struct call *call)
{
	const struct router *router = call->context->router;
	const struct session_key *key = &call->arguments.key;

	*at = (struct situation){
		.ports = call->context->ports,
		.policy = datapath_policy(call->context->datapath),
		.protocol = &call_config(call)->odmrp,
		.control = &router->control,
		.key = *key,
		.family = ip_addr_family(&key->group),
	};
	at->refusal = refusals_find(call->context->refusals, at->control->now, key);
	at->known = odmrp_session_find(router->odmrp, key, &at->session);
	at->home = at->known ? at->session.rule.ingress : PORT_NONE;
	datapath_session_stats(call->context->datapath, key, &at->stats);
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		if (router->control.ports[port].name != NULL)
			survey_port(at, router->membership, port);
	}
}

/* Adds a fact that is `opening` followed by the ports' names, unless the set is empty. */
static void
tell_ports(json_t *facts, const struct situation *at, const char *opening, portset_t ports)
{
	json_t *text = json_string(opening);
	const char *joint = " ";
	unsigned int port;

	PORTSET_FOREACH(port, ports) {
		json_auto_t *start = text;

		text = value_format("%s%s%s", json_string_value(start), joint,
				    at->control->ports[port].name);
		joint = ", ";
	}
	if (ports != 0)
		json_array_append_new(facts, json_sprintf("%s.", json_string_value(text)));
	json_decref(text);
}

static void
tell_route(json_t *facts, const struct situation *at)
{
	const struct odmrp_session_view *session = &at->session;
	const struct odmrp_parent_view *parent = &session->parents[0];

	if (session->parent_count == 0 || at->control->ports[parent->port].name == NULL)
		return;
	json_array_append_new(
		facts,
		value_format("Its Join Query came from %s on %s, %" PRIu64 " ms ago.",
			     ip_addr_text(&parent->addr).s, at->control->ports[parent->port].name,
			     (at->control->now - session->route_refreshed) / USEC_PER_MS));
	if (session->reply != ODMRP_REPLY_NONE)
		json_array_append_new(facts, json_sprintf("The state of our Join Reply is \"%s\".",
							  odmrp_reply_state_name(session->reply)));
}

static void
tell_refusal(json_t *facts, const struct situation *at)
{
	const struct refusal *refusal = at->refusal;

	if (refusal == NULL)
		return;
	json_array_append_new(facts,
			      value_format("A %s %s was dropped as %s, %" PRIu64 " ms ago.",
					   refusal->partial ? "copy for" : "packet on",
					   at->control->ports[refusal->port].name,
					   refusal->partial ? tx_drop_info[TX_DROP_TOO_BIG].name
							    : verdict_info[refusal->reason].name,
					   (at->control->now - refusal->at) / USEC_PER_MS));
}

static json_t *
tell(const struct situation *at)
{
	const struct session_rule *rule = &at->session.rule;
	json_t *facts = json_array();

	if (!at->known)
		json_array_append_new(facts, json_string("The router has no session for it."));
	else if (rule->ingress != PORT_NONE)
		tell_ports(facts, at, "The source is on", PORT_BIT(rule->ingress));
	if (prefix_list_contains(&at->policy->flood, &at->key.group))
		json_array_append_new(facts, json_string("The group is flooded, with no queries."));
	tell_route(facts, at);
	tell_ports(facts, at, "It has members on", at->wanted);
	tell_ports(facts, at, "It is forwarded to the mesh on", rule->mesh_out & ~at->denied);
	tell_ports(facts, at, "It is delivered on", rule->host_out & ~at->denied);
	if (at->known)
		json_array_append_new(facts,
				      json_sprintf("Packets so far: %" PRIu64 ", and %" PRIu64
						   " copies that were dropped.",
						   at->stats.packets, at->stats.duplicates));
	tell_refusal(facts, at);
	return facts;
}

static void
reply(struct call *call, const struct situation *at)
{
	json_t *report = json_pack("{so so so}", "source", value_addr(&at->key.source), "group",
				   value_addr(&at->key.group), "facts", tell(at));

	diagnose(report, at);
	call_reply(call, report);
}

static bool
look(struct answer_stream *stream, json_t *records)
{
	const struct flow_check *check = CONTAINER_OF(stream, struct flow_check, stream);
	struct situation situation;

	(void)records;
	survey(&situation, check->call);
	situation.silent = situation.stats.packets == check->packets;
	if (situation.silent && situation.control->now < check->ends) {
		call_sleep(check->call);
		return true;
	}
	reply(check->call, &situation);
	return false;
}

static void
end_flow_check(struct answer_stream *stream)
{
	free(CONTAINER_OF(stream, struct flow_check, stream));
}

static void
start_flow_check(struct call *call, const struct situation *at)
{
	struct flow_check *check = malloc(sizeof(*check));

	if (check == NULL) {
		call_reply(call, NULL);
		return;
	}
	*check = (struct flow_check){
		.stream = {look, end_flow_check},
		.call = call,
		.packets = at->stats.packets,
		.ends = at->control->now + STREAM_WATCH_MS * USEC_PER_MS,
	};
	call_stream_every(call, &check->stream, LOOK_INTERVAL);
}

static void
explain(struct call *call)
{
	const struct session_key *key = &call->arguments.key;
	struct situation situation;

	if (ip_addr_family(&key->source) != ip_addr_family(&key->group)) {
		call_fail(call, "%s and %s are not of one family", ip_addr_text(&key->source).s,
			  ip_addr_text(&key->group).s);
		return;
	}
	if (!ip_addr_is_multicast(&key->group)) {
		explain_unicast(call);
		return;
	}
	survey(&situation, call);
	if (diagnose(NULL, &situation))
		start_flow_check(call, &situation);
	else
		reply(call, &situation);
}

const struct command explain_commands[] = {
	{"explain SOURCE GROUP", "Why a stream does or does not flow here", explain, NULL},
	{"explain SOURCE DESTINATION", "The same for unicast", explain, NULL},
	{0},
};
