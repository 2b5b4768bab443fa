/* SPDX-License-Identifier: BSD-3-Clause */

/* The engine's life, and the events that come from hosts. */

#include "control/odmrp/odmrp.h"

#include <errno.h>
#include <stdlib.h>

#include "control/odmrp/flood.h"
#include "control/odmrp/origin.h"
#include "control/odmrp/ports.h"
#include "control/odmrp/session.h"

struct odmrp *
odmrp_create(struct control *control, const struct odmrp_config *config,
	     const struct odmrp_peers *peers)
{
	struct odmrp *odmrp = calloc(1, sizeof(*odmrp));

	if (odmrp == NULL)
		return NULL;
	odmrp->control = control;
	odmrp->peers = *peers;
	odmrp->sessions = engine_table(odmrp, sizeof(struct session_key));
	odmrp->indexes[BY_SOURCE] = engine_table(odmrp, sizeof(struct ip_addr));
	odmrp->indexes[BY_GROUP] = engine_table(odmrp, sizeof(struct ip_addr));
	odmrp->neighbors = engine_table(odmrp, sizeof(struct neighbor_key));
	if (!extensions_create(odmrp) || odmrp_configure(odmrp, config) < 0) {
		odmrp_destroy(odmrp);
		return NULL;
	}
	return odmrp;
}

void
odmrp_destroy(struct odmrp *odmrp)
{
	struct session *session;

	extensions_destroy(odmrp);
	TABLE_FOREACH(session, &odmrp->sessions)
		session_free(session);
	neighbors_clear(odmrp);
	outbox_clear(odmrp);
	free(odmrp->config.flood.items);
	free(odmrp->config.unicast.items);
	free(odmrp);
}

/* Gives a list items of its own. Returns false, and leaves it with none, when out of memory. */
static bool
copy_items(struct prefix_list *list)
{
	const struct ip_prefix *items = list->items;
	size_t size = list->count * sizeof(*items);

	list->items = size > 0 ? malloc(size) : NULL;
	if (list->items != NULL)
		memcpy(list->items, items, size);
	return list->items != NULL || size == 0;
}

int
odmrp_configure(struct odmrp *odmrp, const struct odmrp_config *config)
{
	struct odmrp_config copy = *config;
	struct session *session;

	if (!copy_items(&copy.flood) || !copy_items(&copy.unicast)) {
		free(copy.flood.items);
		return -ENOMEM;
	}
	free(odmrp->config.flood.items);
	free(odmrp->config.unicast.items);
	odmrp->config = copy;
	odmrp->control->unicast = copy.unicast;
	odmrp_config_derive(&odmrp->config);
	ports_read(odmrp);
	extensions_configure(odmrp);

	TABLE_FOREACH(session, &odmrp->sessions) {
		/* The next packet or query makes it again, as the other kind. */
		if ((session->flood != NULL) != flood_covers(odmrp, &session->key) ||
		    !control_routes_to(odmrp->control, &session->key.group))
			session_end(session);
		else
			session_publish(session);
	}
	return 0;
}

static void
start_source(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
	     const struct piggyback *first)
{
	if (odmrp->config.classic && ip_addr_family(&key->group) == IP_V6) {
		odmrp->counters[ODMRP_CLASSIC_IPV6]++;
		control_log(odmrp->control, CONTROL_WARNING,
			    "the session from %s to %s stays out of the mesh: the classic wire "
			    "format has only IPv4 addresses",
			    ip_addr_text(&key->source).s, ip_addr_text(&key->group).s);
	}
	origin_start(odmrp, port, key, first);
}

void
odmrp_first_data(struct odmrp *odmrp, unsigned int port, const struct session_key *key,
		 const struct piggyback *first)
{
	if (!engine_can_route(odmrp, key))
		odmrp->counters[ODMRP_BAD_ADDRESS]++;
	else if (flood_covers(odmrp, key))
		flood_start(odmrp, port, key);
	else if (odmrp->control->ports[port].role == PORT_HOST)
		start_source(odmrp, port, key, first);
}

void
odmrp_members_changed(struct odmrp *odmrp, const struct ip_addr *group)
{
	const struct index_entry *entry = index_find(odmrp, BY_GROUP, group);

	if (entry == NULL)
		return;
	for (struct session *session = entry->sessions; session != NULL;
	     session = session->links[BY_GROUP].next)
		session_update_members(session);
}
