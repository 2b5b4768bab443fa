/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A router's whole control plane: ODMRP, membership and adjacency, joined. Its owner advances the
 * time with router_set_time(), feeds it events, and then calls router_run(). One thread only.
 */

#ifndef CONTROL_ROUTER_H
#define CONTROL_ROUTER_H

#include "control/adjacency/adjacency.h"
#include "control/context.h"
#include "control/membership/membership.h"
#include "control/odmrp/odmrp.h"

/* clang-format off */
#define ROUTER_COUNTERS(X) \
	X(ROUTER_MALFORMED, "control_malformed", "Control packets with broken IP or UDP headers") \
	X(ROUTER_BAD_CHECKSUM, "control_bad_checksum", "Control packets with a wrong checksum") \
	X(ROUTER_UNKNOWN, "control_unknown", "Control packets of a protocol that is not ours") \
	X(ROUTER_PORT_DOWN, "control_port_down", "Control packets from a port that is down") \
	X(ROUTER_FROM_HOST, "control_from_host_port", "ODMRP packets that came from a host port") \
	X(ROUTER_REFLECTED, "control_reflected", "ODMRP packets from one of our own addresses")
/* clang-format on */

enum router_counter {
	ROUTER_COUNTERS(COUNTER_ENUM) ROUTER_COUNTER_COUNT
};

extern const struct counter_info router_counter_info[ROUTER_COUNTER_COUNT];

struct router_config {
	const struct odmrp_config *odmrp;
	const struct wire_config *wire;
	const struct membership_config *membership;
};

/* The parts are open to commands and tests, which inspect them through their own headers. */
struct router {
	struct control control;
	struct wire *wire;
	struct odmrp *odmrp;
	struct membership *membership;
	struct adjacency *adjacency; /* to route unicast, give it the policy and its packets */
	/* membership_is_designated() has changed. The owner tells the workers, and clears this. */
	bool designation_changed;
	uint64_t counters[ROUTER_COUNTER_COUNT];
};

/* NULL when out of memory. The configuration is copied. */
struct router *router_create(const struct router_config *config, const struct control_env *env,
			     usec_t now);
void router_destroy(struct router *router);
/* Sessions and memberships live on. Returns 0, or -ENOMEM with nothing changed. */
int router_configure(struct router *router, const struct router_config *config);

static inline void
router_set_time(struct router *router, usec_t now)
{
	router->control.now = now;
}

/* Adds or changes a port; a `state` with no name removes it. The name is not copied. */
void router_set_port(struct router *router, unsigned int port, const struct control_port *state,
		     const struct membership_port_config *config);

/* Whether a host port is still finding out if another router serves its LAN. */
bool router_is_electing(const struct router *router);

/* A control packet, from its IP header on. */
void router_receive(struct router *router, unsigned int port, const uint8_t src_mac[MAC_LEN],
		    const uint8_t *packet, size_t len);

/* The workers have a packet for which they need a rule: see odmrp_first_data(). */
void router_first_data(struct router *router, unsigned int port, const struct session_key *key,
		       const struct query_data *first);

/*
 * Fires a bounded number of due timers and sends what is ready. Returns the next deadline, which
 * is not after the present if timers are still due.
 */
usec_t router_run(struct router *router);

#endif
