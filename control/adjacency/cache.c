/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The hosts that sessions lead to. An entry is made when a session asks for it, never by what a
 * host sends, and ends at its first timeout after the last such session.
 */

#include <stdlib.h>

#include "control/adjacency/arp.h"
#include "control/adjacency/cache.h"
#include "control/adjacency/nd.h"

/* As RFC 4861, 10, with the shortest reachable time that it allows. */
#define REACHABLE_TIME (15 * USEC_PER_SEC)
#define PROBE_INTERVAL USEC_PER_SEC
#define PROBES 3

struct host {
	struct table_entry entry;
	struct host_view view;
	struct adjacency *adjacency;
	struct timer timer;
	unsigned int probes; /* since it last answered */
};

static void
forget(struct adjacency *adjacency, struct host *host)
{
	control_stop(adjacency->control, &host->timer);
	table_remove(&adjacency->hosts, &host->entry);
	free(host);
}

static void
announce(const struct host *host)
{
	const struct adjacency_listener *listener = &host->adjacency->listener;

	listener->changed(listener->context, &host->view.addr);
}

static void
lose(struct host *host)
{
	if (!host->view.reachable)
		return;
	host->view.reachable = false;
	host->adjacency->counters[ADJACENCY_LOST]++;
	announce(host);
}

static void
probe(struct host *host)
{
	struct adjacency *adjacency = host->adjacency;

	host->probes++;
	adjacency->counters[ADJACENCY_PROBES]++;
	control_arm(adjacency->control, &host->timer, PROBE_INTERVAL);
	if (ip_addr_family(&host->view.addr) == IP_V4)
		arp_probe(adjacency, host->view.port, &host->view.addr);
	else
		nd_probe(adjacency, host->view.port, &host->view.addr);
}

static void
timeout(struct control *control, struct timer *timer)
{
	struct host *host = CONTAINER_OF(timer, struct host, timer);
	const struct adjacency_listener *listener = &host->adjacency->listener;

	(void)control;
	if (host->view.port == PORT_NONE ||
	    !listener->is_wanted(listener->context, &host->view.addr)) {
		forget(host->adjacency, host);
		return;
	}
	if (host->probes >= PROBES)
		lose(host);
	probe(host);
}

/*
 * When the cache is full, the oldest host that has not answered gives way. A scan of a subnet
 * therefore cannot shut out the hosts that exist.
 */
static bool
make_room(struct adjacency *adjacency)
{
	struct host *host;

	if (table_count(&adjacency->hosts) < adjacency->max_hosts)
		return true;
	adjacency->counters[ADJACENCY_LIMIT]++;
	TABLE_FOREACH(host, &adjacency->hosts) {
		if (!host->view.reachable) {
			forget(adjacency, host);
			return true;
		}
	}
	return false;
}

static void
seek(struct adjacency *adjacency, const struct ip_addr *addr)
{
	const struct control_env *env = &adjacency->control->env;
	unsigned int port = adjacency_home(adjacency, addr);
	struct host *host;

	if (port == PORT_NONE || !make_room(adjacency))
		return;
	if (table_count(&adjacency->hosts) == 0)
		adjacency->hosts.seed = env->random(env->context);
	host = table_insert(&adjacency->hosts, sizeof(*host), offsetof(struct host, view.addr),
			    addr);
	if (host == NULL)
		return;
	host->adjacency = adjacency;
	host->view.port = port;
	host->timer.fire = timeout;
	probe(host);
}

const struct host_view *
adjacency_find(const struct adjacency *adjacency, const struct ip_addr *addr)
{
	const struct host *host = table_find(&adjacency->hosts, addr);

	return host != NULL && host->view.reachable ? &host->view : NULL;
}

const struct host_view *
adjacency_resolve(struct adjacency *adjacency, const struct ip_addr *addr)
{
	if (table_find(&adjacency->hosts, addr) == NULL)
		seek(adjacency, addr);
	return adjacency_find(adjacency, addr);
}

void
cache_confirm(struct adjacency *adjacency, unsigned int port, const struct ip_addr *addr,
	      const uint8_t mac[MAC_LEN])
{
	struct host *host = table_find(&adjacency->hosts, addr);

	if (host == NULL || host->view.port != port)
		return;
	host->probes = 0;
	host->view.confirmed = adjacency->control->now;
	control_arm(adjacency->control, &host->timer, REACHABLE_TIME);
	if (host->view.reachable && memcmp(host->view.mac, mac, MAC_LEN) == 0)
		return;
	adjacency->counters[ADJACENCY_FOUND] += !host->view.reachable;
	host->view.reachable = true;
	memcpy(host->view.mac, mac, MAC_LEN);
	announce(host);
}

void
cache_review(struct adjacency *adjacency)
{
	struct host *host;

	TABLE_FOREACH(host, &adjacency->hosts) {
		unsigned int home = adjacency_home(adjacency, &host->view.addr);

		if (home == host->view.port)
			continue;
		host->view.port = home;
		control_arm(adjacency->control, &host->timer, 0);
		lose(host);
	}
}

void
cache_clear(struct adjacency *adjacency)
{
	struct host *host;

	TABLE_FOREACH(host, &adjacency->hosts)
		forget(adjacency, host);
}

void
adjacency_hosts(const struct adjacency *adjacency, host_fn *visit, void *context)
{
	const struct host *host;

	TABLE_FOREACH(host, &adjacency->hosts)
		visit(context, &host->view);
}
