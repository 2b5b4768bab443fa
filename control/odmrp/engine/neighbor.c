/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/engine/neighbor.h"

#include <stdlib.h>

/* The time on the blacklist stops doubling here, at 16 times the first. */
#define MAX_OFFENCES 5

static void
neighbor_free(struct neighbor *neighbor)
{
	control_stop(neighbor->odmrp->control, &neighbor->expiry);
	table_remove(&neighbor->odmrp->neighbors, &neighbor->entry);
	free(neighbor);
}

static void
check_expiry(struct control *control, struct timer *timer)
{
	struct neighbor *neighbor = CONTAINER_OF(timer, struct neighbor, expiry);
	const struct odmrp_config *config = &neighbor->odmrp->config;
	usec_t expires = neighbor->last_heard + from_ms(config->route_timeout_ms);

	if (expires > control->now)
		timer_arm(&control->timers, timer, expires);
	else if (neighbor->sessions > 0 || neighbor->routes > 0)
		control_arm(control, timer, from_ms(config->refresh_interval_ms));
	else
		neighbor_free(neighbor);
}

static struct neighbor *
neighbor_add(struct odmrp *odmrp, const struct neighbor_key *key)
{
	struct neighbor *neighbor;

	if (table_count(&odmrp->neighbors) >= odmrp->config.max_neighbors) {
		odmrp->counters[ODMRP_NEIGHBOR_LIMIT]++;
		control_log(odmrp->control, CONTROL_WARNING,
			    "neighbour %s is ignored: max_neighbors is reached",
			    ip_addr_text(&key->addr).s);
		return NULL;
	}
	neighbor = engine_insert(odmrp, &odmrp->neighbors, sizeof(*neighbor),
				 offsetof(struct neighbor, key), key);
	if (neighbor == NULL)
		return NULL;
	neighbor->odmrp = odmrp;
	neighbor->expiry.fire = check_expiry;
	control_arm(odmrp->control, &neighbor->expiry, from_ms(odmrp->config.route_timeout_ms));
	return neighbor;
}

struct neighbor *
neighbor_heard(struct odmrp *odmrp, const struct wire_sender *sender)
{
	const struct neighbor_key key = {sender->addr, sender->port};
	struct neighbor *neighbor = table_find(&odmrp->neighbors, &key);

	if (neighbor == NULL)
		neighbor = neighbor_add(odmrp, &key);
	if (neighbor == NULL)
		return NULL;
	memcpy(neighbor->mac, sender->mac, MAC_LEN);
	neighbor->last_heard = engine_now(odmrp);
	return neighbor;
}

void
neighbor_blacklist(struct neighbor *neighbor)
{
	struct odmrp *odmrp = neighbor->odmrp;

	if (!neighbor_is_blacklisted(neighbor)) {
		neighbor->offences = MIN(neighbor->offences + 1, MAX_OFFENCES);
		odmrp->counters[ODMRP_BLACKLISTED]++;
		control_log(odmrp->control, CONTROL_INFO,
			    "neighbour %s on %s is blacklisted: it acknowledges no Join Reply",
			    ip_addr_text(&neighbor->key.addr).s,
			    odmrp->control->ports[neighbor->key.port].name);
	}
	neighbor->blacklisted_until =
		engine_now(odmrp) +
		(from_ms(odmrp->config.blacklist_timeout_ms) << (neighbor->offences - 1));
}

void
neighbors_pardon(struct odmrp *odmrp, unsigned int port)
{
	for (struct neighbor *neighbor = table_first(&odmrp->neighbors); neighbor != NULL;
	     neighbor = table_next(&neighbor->entry)) {
		if (neighbor->key.port == port)
			neighbor_pardon(neighbor);
	}
}

void
neighbors_clear(struct odmrp *odmrp)
{
	struct neighbor *neighbor;

	TABLE_FOREACH(neighbor, &odmrp->neighbors)
		neighbor_free(neighbor);
}
