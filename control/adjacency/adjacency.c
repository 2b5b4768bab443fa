/* SPDX-License-Identifier: BSD-3-Clause */

#include <netinet/icmp6.h>
#include <stdlib.h>

#include "control/adjacency/arp.h"
#include "control/adjacency/cache.h"
#include "control/adjacency/icmp.h"
#include "control/adjacency/nd.h"

const struct counter_info adjacency_counter_info[] = {ADJACENCY_COUNTERS(COUNTER_INFO)};

struct adjacency *
adjacency_create(struct control *control, const struct adjacency_listener *listener)
{
	static const struct forward_policy no_ports;
	struct adjacency *adjacency = calloc(1, sizeof(*adjacency));

	if (adjacency == NULL)
		return NULL;
	adjacency->control = control;
	adjacency->listener = *listener;
	adjacency->policy = &no_ports;
	adjacency->hosts.key_len = sizeof(struct ip_addr);
	return adjacency;
}

void
adjacency_destroy(struct adjacency *adjacency)
{
	cache_clear(adjacency);
	free(adjacency);
}

void
adjacency_set_limit(struct adjacency *adjacency, uint32_t max_hosts)
{
	adjacency->max_hosts = max_hosts;
}

void
adjacency_set_policy(struct adjacency *adjacency, const struct forward_policy *policy)
{
	adjacency->policy = policy;
	cache_review(adjacency);
}

const uint64_t *
adjacency_counters(const struct adjacency *adjacency)
{
	return adjacency->counters;
}

const struct ip_prefix *
adjacency_subnet(const struct adjacency *adjacency, unsigned int port, const struct ip_addr *addr)
{
	const struct prefix_list *list = &adjacency->policy->ports[port].addresses;
	const struct ip_prefix *best = NULL;

	for (unsigned int i = 0; i < list->count; i++) {
		if (ip_prefix_contains(&list->items[i], addr) &&
		    (best == NULL || list->items[i].length > best->length))
			best = &list->items[i];
	}
	return best;
}

unsigned int
adjacency_home(const struct adjacency *adjacency, const struct ip_addr *addr)
{
	const struct forward_policy *policy = adjacency->policy;
	const struct ip_prefix *best = NULL;
	unsigned int home = PORT_NONE;

	if (prefix_list_contains(&policy->own_addresses, addr))
		return PORT_NONE;
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		const struct ip_prefix *subnet = adjacency_subnet(adjacency, port, addr);

		if (subnet != NULL && policy->ports[port].up &&
		    policy->ports[port].role == PORT_HOST &&
		    (best == NULL || subnet->length > best->length)) {
			best = subnet;
			home = port;
		}
	}
	return home;
}

static bool
has_address(const struct forward_port *port, const struct ip_addr *addr)
{
	for (unsigned int i = 0; i < port->addresses.count; i++) {
		if (ip_addr_equal(&port->addresses.items[i].addr, addr))
			return true;
	}
	return false;
}

bool
adjacency_answers_for(const struct adjacency *adjacency, unsigned int port,
		      const struct ip_addr *addr)
{
	const struct forward_policy *policy = adjacency->policy;
	const struct forward_port *state = &policy->ports[port];

	if (ip_addr_is_unspecified(addr) || (state->kernel != KERNEL_ABSENT &&
					     prefix_list_contains(&policy->kernel_addresses, addr)))
		return false;
	/* Routes through a tap have no gateway, so the kernel asks for each destination's MAC. */
	if (state->kernel == KERNEL_BEYOND && prefix_list_contains(&policy->unicast, addr))
		return true;
	return has_address(state, addr) ||
	       ip_addr_equal(addr, &adjacency->control->ports[port].addr[IP_V6]);
}

static bool
receive(struct adjacency *adjacency, const struct peer *from, const uint8_t *packet, size_t len,
	struct unicast_cause cause)
{
	struct datagram datagram;

	if (!mac_is_individual(from->mac))
		return false;
	if (cause.is_arp)
		return arp_receive(adjacency, from->port, packet, len);
	if (cause.verdict != VERDICT_CONTROL)
		return icmp_send_error(adjacency, from, packet, len, cause);
	if (datagram_read(&datagram, packet, len) < 0 ||
	    (datagram.protocol != IPPROTO_ICMP && datagram.protocol != IPPROTO_ICMPV6))
		return false;
	if (datagram.protocol == IPPROTO_ICMPV6 && (datagram.payload[0] == ND_NEIGHBOR_SOLICIT ||
						    datagram.payload[0] == ND_NEIGHBOR_ADVERT))
		return nd_receive(adjacency, from, &datagram);
	return icmp_receive(adjacency, from, &datagram);
}

void
adjacency_receive(struct adjacency *adjacency, unsigned int port, const uint8_t src_mac[MAC_LEN],
		  const uint8_t *packet, size_t len, struct unicast_cause cause)
{
	const struct peer from = {port, src_mac};

	/* The packet may have waited in a ring while its port went down. */
	if (adjacency->policy->ports[port].up && !receive(adjacency, &from, packet, len, cause))
		adjacency->counters[ADJACENCY_INVALID]++;
}
