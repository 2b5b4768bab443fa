/* SPDX-License-Identifier: BSD-3-Clause */

/* Who listens on the host ports (IGMP, MLD), and which router serves each LAN. */

#ifndef CONTROL_MEMBERSHIP_MEMBERSHIP_H
#define CONTROL_MEMBERSHIP_MEMBERSHIP_H

#include "control/context.h"

struct membership;

/* Fields are named after their configuration keys. */
struct membership_config {
	uint32_t query_interval_ms;
	uint32_t query_response_ms;
	uint32_t last_member_interval_ms;
	uint32_t robustness;
	/* Between the announcements by which routers on one LAN choose which of them serves it. */
	uint32_t announce_interval_ms;
	uint32_t max_groups_per_port;
	uint32_t max_sources_per_port;
};

struct membership_port_config {
	uint32_t igmp_version; /* the highest to query with */
	uint32_t mld_version;
	/*
	 * Whether to announce ourselves, on a port of either role, so that snooping switches send
	 * us all multicast. If not, we serve a host port at once, unless another router announces
	 * itself there.
	 */
	bool router_discovery;
};

void membership_config_defaults(struct membership_config *config);
void membership_port_config_defaults(struct membership_port_config *config);

struct membership_listener {
	void *context;
	/* membership_ports() may now answer otherwise for this group. */
	void (*group_changed)(void *context, const struct ip_addr *group);
	void (*designation_changed)(void *context, unsigned int port, enum ip_family family);
};

/* NULL when out of memory. Configurations are copied. */
struct membership *membership_create(struct control *control,
				     const struct membership_config *config,
				     const struct membership_listener *listener);
void membership_destroy(struct membership *membership);
void membership_configure(struct membership *membership, const struct membership_config *config);
/* Before exiting: stops serving every LAN and says so, so that a standby takes over at once. */
void membership_resign(struct membership *membership);

/* The port's entry in struct control, or its configuration, is new, changed or gone. */
void membership_port_changed(struct membership *membership, unsigned int port,
			     const struct membership_port_config *config);

/* An IGMP or ICMPv6 datagram from any port. Reports count only on host ports. */
void membership_receive(struct membership *membership, unsigned int port,
			const struct datagram *datagram);

/*
 * Static membership, which stays until it is left or the port is removed. An unspecified source
 * stands for any. Returns 0, -EEXIST, -ENOENT, -ENOSPC, -ENOMEM, or -EINVAL unless it is a host
 * port, a routable group and a routable source of the same family.
 */
int membership_join(struct membership *membership, unsigned int port,
		    const struct session_key *key);
int membership_leave(struct membership *membership, unsigned int port,
		     const struct session_key *key);

/* The ports that this router serves and where someone wants the session. */
portset_t membership_ports(const struct membership *membership, const struct session_key *key);

/* Whether this router, and no other, takes in and delivers on a host port's LAN. */
bool membership_is_designated(const struct membership *membership, unsigned int port,
			      enum ip_family family);

#endif
