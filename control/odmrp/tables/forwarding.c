/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/tables/forwarding.h"

#include <stdlib.h>
#include <utlist.h>

#include "control/odmrp/rounds/origin.h"
#include "control/odmrp/tables/session.h"

/*
 * The lifetime is scaled by the validity time in the source's query. A source that refreshes more
 * slowly than we would therefore does not lose its forwarders between its rounds.
 */
usec_t
forwarding_lifetime(const struct session *session)
{
	const struct odmrp_config *config = &session->odmrp->config;
	usec_t validity = session->route.expires - session->route.refreshed;
	usec_t scaled;

	if (session->origin != NULL)
		validity = origin_validity(session);
	if (!route_is_live(session) || validity == from_ms(config->route_timeout_ms))
		return from_ms(config->forwarding_timeout_ms);
	scaled = validity * config->forwarding_timeout_ms / config->route_timeout_ms;
	return MAX(scaled, validity / 2);
}

static void
note_forwarder(struct session *session, bool forwards)
{
	struct index_entry *group = session->links[BY_GROUP].owner;

	if (session->origin != NULL) {
		if (forwards)
			origin_first_reply(session);
		return;
	}
	if (forwards)
		group->forwarded++;
	else
		group->forwarded--;
	extensions_forwarder_changed(session, forwards);
}

struct branch *
forwarding_find(const struct session *session, unsigned int port)
{
	struct branch *branch;

	LL_SEARCH_SCALAR(session->branches, branch, port, port);
	return branch;
}

void
forwarding_add(struct session *session, portset_t ports)
{
	usec_t expires = engine_now(session->odmrp) + forwarding_lifetime(session);
	bool had_none = session->branches == NULL;
	unsigned int port;

	PORTSET_FOREACH(port, ports) {
		struct branch *branch = forwarding_find(session, port);

		if (branch == NULL) {
			branch = engine_alloc(session->odmrp, sizeof(*branch));
			if (branch == NULL)
				break;
			branch->port = port;
			LL_PREPEND(session->branches, branch);
		}
		branch->expires = expires;
	}
	if (had_none && session->branches != NULL)
		note_forwarder(session, true);
}

static void
remove_until(struct session *session, usec_t time)
{
	struct branch **link = &session->branches;

	if (*link == NULL)
		return;
	while (*link != NULL) {
		struct branch *branch = *link;

		if (branch->expires > time) {
			link = &branch->next;
		} else {
			*link = branch->next;
			free(branch);
		}
	}
	if (session->branches == NULL)
		note_forwarder(session, false);
}

void
forwarding_expire(struct session *session)
{
	remove_until(session, engine_now(session->odmrp));
}

void
forwarding_remove(struct session *session, unsigned int port)
{
	struct branch *branch = forwarding_find(session, port);

	if (branch == NULL)
		return;
	branch->expires = 0;
	remove_until(session, 0);
}

void
forwarding_clear(struct session *session)
{
	remove_until(session, TIME_NEVER);
}

portset_t
forwarding_ports(const struct session *session)
{
	const struct branch *branch;
	portset_t ports = 0;

	LL_FOREACH(session->branches, branch)
		ports |= PORT_BIT(branch->port);
	return ports;
}

portset_t
forwarding_data_ports(const struct session *session)
{
	const struct route *route = &session->route;
	portset_t ports = forwarding_ports(session);

	/*
	 * A neighbour that overhears our reply to the parent takes it for an acknowledgement, and
	 * so expects the data on that radio.
	 */
	if (ports != 0 && route->parent_count > 0)
		ports |= PORT_BIT(route->parents[0].neighbor->key.port) &
			 session->odmrp->radio_ports;
	return ports;
}

usec_t
forwarding_first_expiry(const struct session *session)
{
	const struct branch *branch;
	usec_t first = TIME_NEVER;

	LL_FOREACH(session->branches, branch)
		first = MIN(first, branch->expires);
	return first;
}

usec_t
forwarding_last_expiry(const struct session *session)
{
	const struct branch *branch;
	usec_t last = 0;

	LL_FOREACH(session->branches, branch)
		last = MAX(last, branch->expires);
	return last;
}

bool
forwarding_is_assured(const struct session *session)
{
	return forwarding_last_expiry(session) >
	       engine_now(session->odmrp) + forwarding_lifetime(session) / 2;
}
