/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/router.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>

#include "control/membership/inspect.h"
#include "control/odmrp/inspect.h"

/*
 * Timers fired in one turn. When many sessions refresh together, the owner must get to read their
 * acknowledgements between batches, or the replies would time out.
 */
#define TIMER_BATCH 256

const struct counter_info router_counter_info[] = {ROUTER_COUNTERS(COUNTER_INFO)};

static void
send_message(void *context, unsigned int port, const struct odmrp_message *message)
{
	struct router *router = context;

	wire_send(router->wire, port, message);
}

static void
deliver_message(void *context, const struct wire_sender *sender,
		const struct odmrp_message *message)
{
	struct router *router = context;

	odmrp_receive(router->odmrp, sender, message);
}

static portset_t
member_ports(void *context, const struct session_key *key)
{
	const struct router *router = context;
	const struct host_view *host;

	if (ip_addr_is_multicast(&key->group))
		return membership_ports(router->membership, key);
	host = adjacency_resolve(router->adjacency, &key->group);
	return host != NULL ? PORT_BIT(host->port) : 0;
}

static bool
host_mac(void *context, const struct ip_addr *addr, uint8_t mac[MAC_LEN])
{
	const struct router *router = context;
	const struct host_view *host = adjacency_find(router->adjacency, addr);

	if (host != NULL)
		memcpy(mac, host->mac, MAC_LEN);
	return host != NULL;
}

static bool
has_sessions(void *context, const struct ip_addr *destination)
{
	const struct router *router = context;
	struct odmrp_group_view view;

	return odmrp_group_find(router->odmrp, destination, &view);
}

static void
group_changed(void *context, const struct ip_addr *group)
{
	struct router *router = context;

	odmrp_members_changed(router->odmrp, group);
}

static void
designation_changed(void *context, unsigned int port, enum ip_family family)
{
	struct router *router = context;

	router->designation_changed = true;
	if (!membership_is_designated(router->membership, port, family))
		odmrp_release_sources(router->odmrp, port, family);
}

struct router *
router_create(const struct router_config *config, const struct control_env *env, usec_t now)
{
	struct router *router = calloc(1, sizeof(*router));
	const struct odmrp_callbacks callbacks = {router, send_message, member_ports, host_mac};
	const struct adjacency_listener hosts = {router, has_sessions, group_changed};
	const struct membership_listener listener = {router, group_changed, designation_changed};

	if (router == NULL)
		return NULL;
	router->control.env = *env;
	router->control.now = now;
	router->wire = wire_create(&router->control, config->wire);
	router->odmrp = odmrp_create(&router->control, config->odmrp, &callbacks);
	router->membership = membership_create(&router->control, config->membership, &listener);
	router->adjacency = adjacency_create(&router->control, &hosts);
	if (router->wire == NULL || router->odmrp == NULL || router->membership == NULL ||
	    router->adjacency == NULL) {
		router_destroy(router);
		return NULL;
	}
	adjacency_set_limit(router->adjacency, config->odmrp->unicast.max_hosts);
	return router;
}

void
router_destroy(struct router *router)
{
	if (router == NULL)
		return;
	if (router->odmrp != NULL)
		odmrp_destroy(router->odmrp);
	if (router->membership != NULL)
		membership_destroy(router->membership);
	if (router->adjacency != NULL)
		adjacency_destroy(router->adjacency);
	if (router->wire != NULL)
		wire_destroy(router->wire);
	free(router);
}

int
router_configure(struct router *router, const struct router_config *config)
{
	int ret = odmrp_configure(router->odmrp, config->odmrp);

	if (ret < 0)
		return ret;
	wire_configure(router->wire, config->wire);
	membership_configure(router->membership, config->membership);
	adjacency_set_limit(router->adjacency, config->odmrp->unicast.max_hosts);
	return 0;
}

static bool
same_link_state(const struct control_port *a, const struct control_port *b)
{
	return (a->name == NULL) == (b->name == NULL) && a->role == b->role &&
	       a->medium == b->medium && a->up == b->up && a->mtu == b->mtu &&
	       memcmp(a->addr, b->addr, sizeof(a->addr)) == 0;
}

void
router_set_port(struct router *router, unsigned int port, const struct control_port *state,
		const struct membership_port_config *config)
{
	bool changed = !same_link_state(&router->control.ports[port], state);

	/* Messages that wait to be sent were packed for the port's old address and MTU. */
	wire_flush(router->wire);
	router->control.ports[port] = *state;
	membership_port_changed(router->membership, port, config);
	if (changed)
		odmrp_port_changed(router->odmrp, port);
}

bool
router_is_electing(const struct router *router)
{
	struct lan_view lan;

	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++) {
			if (membership_view_lan(router->membership, port, family, &lan) &&
			    lan.state == LAN_CANDIDATE)
				return true;
		}
	}
	return false;
}

static void
receive_odmrp(struct router *router, unsigned int port, const uint8_t src_mac[MAC_LEN],
	      const struct datagram *datagram)
{
	const struct control_port *state = &router->control.ports[port];
	struct wire_sender sender = {.port = port, .addr = datagram->src};

	if (state->role != PORT_MESH) {
		router->counters[ROUTER_FROM_HOST]++;
		return;
	}
	if (ip_addr_equal(&datagram->src, &state->addr[ip_addr_family(&datagram->src)])) {
		router->counters[ROUTER_REFLECTED]++;
		return;
	}
	memcpy(sender.mac, src_mac, MAC_LEN);
	wire_receive(router->wire, &sender, datagram, deliver_message, router);
}

void
router_receive(struct router *router, unsigned int port, const uint8_t src_mac[MAC_LEN],
	       const uint8_t *packet, size_t len)
{
	struct datagram datagram;
	int ret = datagram_read(&datagram, packet, len);

	if (!router->control.ports[port].up)
		router->counters[ROUTER_PORT_DOWN]++;
	else if (ret == -EBADMSG)
		router->counters[ROUTER_BAD_CHECKSUM]++;
	else if (ret == -EINVAL)
		router->counters[ROUTER_MALFORMED]++;
	else if (ret == 0 && datagram.protocol == IPPROTO_UDP &&
		 datagram.dst_port == ODMRP_UDP_PORT)
		receive_odmrp(router, port, src_mac, &datagram);
	else if (ret == 0 &&
		 (datagram.protocol == IPPROTO_IGMP || datagram.protocol == IPPROTO_ICMPV6))
		membership_receive(router->membership, port, &datagram);
	else
		router->counters[ROUTER_UNKNOWN]++;
}

void
router_first_data(struct router *router, unsigned int port, const struct session_key *key,
		  const struct query_data *first)
{
	const struct control_port *state = &router->control.ports[port];

	/* The event may have waited in a ring while the port went down or its LAN changed hands. */
	if (!state->up ||
	    (state->role == PORT_HOST && ip_addr_is_multicast(&key->group) &&
	     !membership_is_designated(router->membership, port, ip_addr_family(&key->group))))
		return;
	odmrp_first_data(router->odmrp, port, key, first);
}

usec_t
router_run(struct router *router)
{
	usec_t next = control_run(&router->control, router->control.now, TIMER_BATCH);

	wire_flush(router->wire);
	return next;
}
