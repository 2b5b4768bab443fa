/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/explain/explain_unicast.h"

#include "app/odmrpd/command/handlers/unicast_paths.h"
#include "app/odmrpd/monitor/refusals.h"
#include "control/odmrp/inspect.h"

struct finding {
	const char *verdict;
	const char *problem;
	const char *cure;
};

/* Finds faults that do not depend on the session. The verdict is NULL if there is none. */
static struct finding
check_router(const struct command_context *context, const struct session_key *key)
{
	const struct forward_policy *policy = datapath_policy(context->datapath);

	if (!prefix_list_contains(&policy->unicast, &key->group))
		return (struct finding){"not_routable",
					"The destination is not in protocol.unicast.",
					"Add its prefix on every router, and reload."};
	if (prefix_list_contains(&policy->own_addresses, &key->group))
		return (struct finding){"not_routable",
					"A port's own address is not reachable across the mesh.",
					"Give the router a tap, and use that address."};
	if (ports_router_is_stopped(context->ports))
		return (struct finding){"stopped", "The router was stopped by a command.",
					"Run \"start\"."};
	if (ports_kernel_forwards(context->ports, ip_addr_family(&key->group)))
		return (struct finding){"kernel_forwards",
					"The kernel forwards too, and doubles or rejects packets.",
					"Turn its forwarding off; the log names the setting."};
	return (struct finding){0};
}

static struct finding
check_missing(const struct call *call)
{
	const struct refusal *refusal = refusals_find(
		call->context->refusals, call->context->router->control.now, &call->arguments.key);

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
check_session(const struct command_context *context, const struct odmrp_session_view *session)
{
	if (session->reply == ODMRP_REPLY_FAILED)
		return (struct finding){"reply_unacknowledged",
					"No neighbour has acknowledged our Join Reply.",
					"Unicast needs links that work both ways."};
	if (unicast_next_port(&session->rule) != PORT_NONE)
		return (struct finding){.verdict = "ok"};
	if (adjacency_home(context->router->adjacency, &session->key.group) != PORT_NONE)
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
	unsigned int port = unicast_next_port(&session->rule);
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
	const struct router *router = call->context->router;
	const struct session_key *key = &call->arguments.key;
	struct finding finding = check_router(call->context, key);
	struct odmrp_session_view session;
	bool known = odmrp_session_find(router->odmrp, key, &session);

	if (finding.verdict == NULL)
		finding = known ? check_session(call->context, &session) : check_missing(call);
	call_reply(call, json_pack("{so so so ss ss? ss?}", "source", value_addr(&key->source),
				   "destination", value_addr(&key->group), "facts",
				   known ? tell(&router->control, &session)
					 : json_pack("[s]", "The router has no session for it."),
				   "verdict", finding.verdict, "problem", finding.problem, "cure",
				   finding.cure));
}
