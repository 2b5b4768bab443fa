/* SPDX-License-Identifier: BSD-3-Clause */

/* What the files of this folder share. */

#ifndef CONTROL_ADJACENCY_PARTS_H
#define CONTROL_ADJACENCY_PARTS_H

#include "control/adjacency/adjacency.h"
#include "control/table.h"

struct adjacency {
	struct control *control;
	struct adjacency_listener listener;
	const struct forward_policy *policy;
	struct table hosts;
	uint32_t max_hosts;
	uint64_t counters[ADJACENCY_COUNTER_COUNT];
};

/* Where a message came from, and so where its answer goes. */
struct peer {
	unsigned int port;
	const uint8_t *mac;
};

static inline bool
mac_is_individual(const uint8_t mac[MAC_LEN])
{
	static const uint8_t zero[MAC_LEN];

	return (mac[0] & 1) == 0 && memcmp(mac, zero, MAC_LEN) != 0;
}

/* adjacency.c: whether it falls to us to say that this address is at the port's MAC. */
bool adjacency_answers_for(const struct adjacency *adjacency, unsigned int port,
			   const struct ip_addr *addr);
/* The port's address with the longest subnet that holds `addr`, or NULL. */
const struct ip_prefix *adjacency_subnet(const struct adjacency *adjacency, unsigned int port,
					 const struct ip_addr *addr);

/* cache.c: a host was heard. Only one that is being sought is recorded. */
void cache_confirm(struct adjacency *adjacency, unsigned int port, const struct ip_addr *addr,
		   const uint8_t mac[MAC_LEN]);
/* Seeks anew the hosts whose home has changed. */
void cache_review(struct adjacency *adjacency);
void cache_clear(struct adjacency *adjacency);

/* Those that take a message return false if it is not valid. */
void arp_probe(struct adjacency *adjacency, unsigned int port, const struct ip_addr *target);
bool arp_receive(struct adjacency *adjacency, unsigned int port, const uint8_t *message,
		 size_t len);
void nd_probe(struct adjacency *adjacency, unsigned int port, const struct ip_addr *target);
bool nd_receive(struct adjacency *adjacency, const struct peer *from,
		const struct datagram *datagram);
bool icmp_receive(struct adjacency *adjacency, const struct peer *from,
		  const struct datagram *datagram);
bool icmp_send_error(struct adjacency *adjacency, const struct peer *from, const uint8_t *packet,
		     size_t len, struct unicast_cause cause);

#endif
