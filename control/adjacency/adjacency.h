/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What a unicast router has to do on each link. It finds hosts by ARP and neighbour discovery; it
 * answers those protocols, and ping, for our addresses that no kernel answers for; and it sends
 * ICMP errors.
 */

#ifndef CONTROL_ADJACENCY_ADJACENCY_H
#define CONTROL_ADJACENCY_ADJACENCY_H

#include "control/context.h"
#include "lib/forward/policy.h"
#include "lib/packet/verdict.h"

/* clang-format off */
#define ADJACENCY_COUNTERS(X) \
	X(ADJACENCY_PROBES, "host_probes", "ARP requests and neighbour solicitations sent") \
	X(ADJACENCY_FOUND, "hosts_found", "Unicast destinations that answered on a host port") \
	X(ADJACENCY_LOST, "hosts_lost", "Unicast destinations that stopped answering") \
	X(ADJACENCY_ANSWERS, "address_answers", "ARP replies and neighbour advertisements sent") \
	X(ADJACENCY_ECHOES, "echo_replies", "Pings answered") \
	X(ADJACENCY_TIME_EXCEEDED, "icmp_time_exceeded", "ICMP errors sent for an expired TTL") \
	X(ADJACENCY_TOO_BIG, "icmp_too_big", "ICMP errors sent for a packet over the MTU") \
	X(ADJACENCY_UNREACHABLE, "icmp_unreachable", "ICMP errors sent for lack of a route") \
	X(ADJACENCY_INVALID, "adjacency_invalid", "ARP, neighbour discovery and ICMP messages that are not valid") \
	X(ADJACENCY_LIMIT, "host_limit", "Destinations not sought, or no longer, because of max_hosts")
/* clang-format on */

enum adjacency_counter {
	ADJACENCY_COUNTERS(COUNTER_ENUM) ADJACENCY_COUNTER_COUNT
};

extern const struct counter_info adjacency_counter_info[ADJACENCY_COUNTER_COUNT];

struct adjacency;

struct adjacency_listener {
	void *context;
	/* Whether any session has this destination. */
	bool (*is_wanted)(void *context, const struct ip_addr *addr);
	/* adjacency_resolve() now answers otherwise for this address. The listener may call it. */
	void (*changed)(void *context, const struct ip_addr *addr);
};

struct host_view {
	struct ip_addr addr;
	unsigned int port;
	bool reachable;
	/* `mac` and `confirmed` are valid only if `reachable`. */
	uint8_t mac[MAC_LEN];
	usec_t confirmed;
};

/* NULL when out of memory. */
struct adjacency *adjacency_create(struct control *control,
				   const struct adjacency_listener *listener);
void adjacency_destroy(struct adjacency *adjacency);
void adjacency_set_limit(struct adjacency *adjacency, uint32_t max_hosts);
/*
 * Sets the ports and their addresses. The policy is not copied, and must stay until the next call.
 */
void adjacency_set_policy(struct adjacency *adjacency, const struct forward_policy *policy);

/* The host port with the longest subnet that holds the address, or PORT_NONE. */
unsigned int adjacency_home(const struct adjacency *adjacency, const struct ip_addr *addr);
/* NULL unless the host is known to be reachable. The view is valid until the next call here. */
const struct host_view *adjacency_find(const struct adjacency *adjacency,
				       const struct ip_addr *addr);
/* As adjacency_find(), but also starts to look for an unknown host in a host port's subnet. */
const struct host_view *adjacency_resolve(struct adjacency *adjacency, const struct ip_addr *addr);

/* An ARP message, or else an IP packet that the workers passed up for `cause`. */
void adjacency_receive(struct adjacency *adjacency, unsigned int port,
		       const uint8_t src_mac[MAC_LEN], const uint8_t *packet, size_t len,
		       struct unicast_cause cause);

/* Indexed by enum adjacency_counter. */
const uint64_t *adjacency_counters(const struct adjacency *adjacency);

/* At most max_hosts calls. `visit` must not call back. */
typedef void host_fn(void *context, const struct host_view *view);
void adjacency_hosts(const struct adjacency *adjacency, host_fn *visit, void *context);

#endif
