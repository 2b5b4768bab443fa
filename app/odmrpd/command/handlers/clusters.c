/* SPDX-License-Identifier: BSD-3-Clause */

/* `show clusters`: the roles that passive clustering has given this router and its neighbours. */

#include "app/odmrpd/command/catalog.h"
#include "control/odmrp/extensions/clustering/clustering.h"

static void
describe(json_t *rows, const struct control *control, enum ip_family family,
	 const struct cluster_peer *peer, bool is_self)
{
	json_t *row = value_row(rows);
	json_t *heads = json_array();

	for (size_t i = 0; i < ARRAY_SIZE(peer->claim.heads); i++) {
		if (!ip_addr_is_unspecified(&peer->claim.heads[i]))
			json_array_append_new(heads, value_addr(&peer->claim.heads[i]));
	}
	put(row, "family", value_family(family));
	put(row, "address", value_addr(&peer->addr));
	put(row, "self", json_boolean(is_self));
	put(row, "role", json_string(odmrp_cluster_role_name(peer->claim.role)));
	put(row, "heads", heads);
	put(row, "expires_ms", value_ms_until(control, peer->expires));
}

static void
show_clusters(struct call *call)
{
	static const struct cluster_peer initial = {.expires = TIME_NEVER};
	const struct control *control = &call->context->router->control;
	json_t *rows = json_array();

	for (enum ip_family family = 0; family < IP_FAMILIES; family++) {
		const struct cluster *cluster = odmrp_cluster(call->context->router->odmrp, family);

		if (cluster == NULL)
			continue;
		describe(rows, control, family,
			 cluster->self.expires > control->now ? &cluster->self : &initial, true);
		for (unsigned int i = 0; i < cluster->peer_count; i++) {
			if (cluster->peers[i].expires > control->now)
				describe(rows, control, family, &cluster->peers[i], false);
		}
	}
	call_reply(call, rows);
}

const struct command cluster_commands[] = {
	{"show clusters", "Our cluster role, and our neighbours'", show_clusters, NULL},
	{0},
};
