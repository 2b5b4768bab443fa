/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/inspect.h"

#include "control/odmrp/tables/session.h"

const char *
odmrp_role_name(enum odmrp_role role)
{
	static const char *const names[] = {
		[ODMRP_ROLE_IDLE] = "idle",	      [ODMRP_ROLE_MEMBER] = "member",
		[ODMRP_ROLE_FORWARDER] = "forwarder", [ODMRP_ROLE_SOURCE] = "source",
		[ODMRP_ROLE_FLOOD] = "flood",
	};

	return names[role];
}

const char *
odmrp_reply_state_name(enum odmrp_reply_state state)
{
	static const char *const names[] = {
		[ODMRP_REPLY_NONE] = "none",	      [ODMRP_REPLY_PENDING] = "pending",
		[ODMRP_REPLY_ACKED] = "acknowledged", [ODMRP_REPLY_DETOUR] = "detour",
		[ODMRP_REPLY_FAILED] = "failed",
	};

	return names[state];
}

const uint64_t *
odmrp_counters(const struct odmrp *odmrp)
{
	return odmrp->counters;
}

const struct odmrp_config *
odmrp_running_config(const struct odmrp *odmrp)
{
	return &odmrp->config;
}

struct odmrp_totals
odmrp_totals(const struct odmrp *odmrp)
{
	return (struct odmrp_totals){
		.sessions = table_count(&odmrp->sessions),
		.sources = table_count(&odmrp->indexes[BY_SOURCE]),
		.groups = table_count(&odmrp->indexes[BY_GROUP]),
		.neighbors = table_count(&odmrp->neighbors),
	};
}

static enum odmrp_role
role_of(const struct session *session)
{
	if (session->flood != NULL)
		return ODMRP_ROLE_FLOOD;
	if (session->origin != NULL)
		return ODMRP_ROLE_SOURCE;
	if (session->published.mesh_out != 0)
		return ODMRP_ROLE_FORWARDER;
	return session->members != 0 ? ODMRP_ROLE_MEMBER : ODMRP_ROLE_IDLE;
}

static struct odmrp_parent_view
describe_parent(const struct parent *parent)
{
	return (struct odmrp_parent_view){
		.port = parent->neighbor->key.port,
		.addr = parent->neighbor->key.addr,
		.hops = parent->hops,
		.overheard = parent->overheard,
		.failed = parent->failed,
		.blacklisted = neighbor_is_blacklisted(parent->neighbor),
	};
}

static bool
describe(const struct session *session, struct odmrp_session_view *view)
{
	if (session == NULL)
		return false;
	*view = (struct odmrp_session_view){
		.key = session->key,
		.role = role_of(session),
		.rule = session->published,
		.has_route = route_is_live(session),
		.seq = session->route.seq,
		.hops = route_is_live(session) ? session->route.hops : ODMRP_HOPS_UNKNOWN,
		.route_refreshed = session->route.refreshed,
		.route_expires = session->route.expires,
		.parent_count = session->route.parent_count,
		.forwarding_ports = forwarding_ports(session),
		.forwarding_expires = forwarding_last_expiry(session),
		.reply = session->reply.state,
		.reply_transmissions = session->reply.transmissions,
		.reply_deadline = session->reply.timer.at,
	};
	if (session->kind->data_next_hop != NULL)
		view->next_hop = session->kind->data_next_hop(session);
	for (unsigned int i = 0; i < view->parent_count; i++)
		view->parents[i] = describe_parent(&session->route.parents[i]);
	return true;
}

bool
odmrp_session_find(const struct odmrp *odmrp, const struct session_key *key,
		   struct odmrp_session_view *view)
{
	return describe(session_find(odmrp, key), view);
}

bool
odmrp_cursor_next(struct odmrp_cursor *cursor, struct odmrp_session_view *view)
{
	return describe(index_cursor_next(cursor), view);
}

bool
odmrp_group_find(const struct odmrp *odmrp, const struct ip_addr *group,
		 struct odmrp_group_view *view)
{
	const struct index_entry *entry = index_find(odmrp, BY_GROUP, group);

	if (entry == NULL)
		return false;
	*view = (struct odmrp_group_view){*group, entry->count, entry->forwarded};
	return true;
}

void
odmrp_neighbors(const struct odmrp *odmrp, odmrp_neighbor_fn *visit, void *context)
{
	for (const struct neighbor *neighbor = table_first(&odmrp->neighbors); neighbor != NULL;
	     neighbor = table_next(&neighbor->entry)) {
		struct odmrp_neighbor_view view = {
			.port = neighbor->key.port,
			.addr = neighbor->key.addr,
			.last_heard = neighbor->last_heard,
			.sessions = neighbor->sessions,
		};

		memcpy(view.mac, neighbor->mac, MAC_LEN);
		if (neighbor_is_blacklisted(neighbor))
			view.blacklisted_until = neighbor->blacklisted_until;
		visit(context, &view);
	}
}
