/* SPDX-License-Identifier: BSD-3-Clause */

/* ARP (RFC 826), for IPv4 over Ethernet. */

#include <netinet/if_ether.h>

#include "control/adjacency/arp.h"
#include "control/adjacency/cache.h"

static const uint8_t broadcast[MAC_LEN] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};

static struct arphdr
header(uint16_t operation)
{
	return (struct arphdr){htobe16(ARPHRD_ETHER), htobe16(ETHERTYPE_IP), MAC_LEN,
			       ip_family_len(IP_V4), htobe16(operation)};
}

static void
transmit(const struct adjacency *adjacency, unsigned int port, const uint8_t dst_mac[MAC_LEN],
	 struct ether_arp *message)
{
	const struct control_env *env = &adjacency->control->env;

	memcpy(message->arp_sha, adjacency->policy->ports[port].mac, MAC_LEN);
	env->send_arp(env->context, port, dst_mac, (const uint8_t *)message, sizeof(*message));
}

/*
 * On a tap, the port's addresses belong to the kernel that we are asking, so we ask from 0.0.0.0.
 */
void
arp_probe(struct adjacency *adjacency, unsigned int port, const struct ip_addr *target)
{
	struct ether_arp request = {.ea_hdr = header(ARPOP_REQUEST)};

	if (adjacency->policy->ports[port].kernel != KERNEL_BEYOND)
		memcpy(request.arp_spa,
		       ip_addr_wire(&adjacency_subnet(adjacency, port, target)->addr),
		       sizeof(request.arp_spa));
	memcpy(request.arp_tpa, ip_addr_wire(target), sizeof(request.arp_tpa));
	transmit(adjacency, port, broadcast, &request);
}

static void
answer(struct adjacency *adjacency, unsigned int port, const struct ether_arp *request)
{
	struct ether_arp reply = {.ea_hdr = header(ARPOP_REPLY)};

	memcpy(reply.arp_spa, request->arp_tpa, sizeof(reply.arp_spa));
	memcpy(reply.arp_tha, request->arp_sha, MAC_LEN);
	memcpy(reply.arp_tpa, request->arp_spa, sizeof(reply.arp_tpa));
	adjacency->counters[ADJACENCY_ANSWERS]++;
	transmit(adjacency, port, request->arp_sha, &reply);
}

bool
arp_receive(struct adjacency *adjacency, unsigned int port, const uint8_t *message, size_t len)
{
	const struct arphdr request = header(ARPOP_REQUEST);
	const struct arphdr reply = header(ARPOP_REPLY);
	struct ip_addr sender;
	struct ip_addr target;
	struct ether_arp arp;
	bool is_request;

	if (len < sizeof(arp))
		return false;
	memcpy(&arp, message, sizeof(arp));
	is_request = memcmp(&arp.ea_hdr, &request, sizeof(request)) == 0;
	if ((!is_request && memcmp(&arp.ea_hdr, &reply, sizeof(reply)) != 0) ||
	    !mac_is_individual(arp.arp_sha))
		return false;
	sender = ip_addr_from_wire(IP_V4, arp.arp_spa);
	target = ip_addr_from_wire(IP_V4, arp.arp_tpa);
	cache_confirm(adjacency, port, &sender, arp.arp_sha);
	if (is_request && adjacency_answers_for(adjacency, port, &target))
		answer(adjacency, port, &arp);
	return true;
}
