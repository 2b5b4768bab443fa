/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Read-only views of membership, for commands and tests. Times are what is left from now. A view
 * is valid during the visit, which must change nothing. Static joins come first.
 */

#ifndef CONTROL_MEMBERSHIP_INSPECT_H
#define CONTROL_MEMBERSHIP_INSPECT_H

#include "control/membership/membership.h"

/* clang-format off */
#define MEMBERSHIP_COUNTERS(X) \
	X(MEMBERSHIP_REPORTS, "membership_reports", "IGMP and MLD reports and leaves received") \
	X(MEMBERSHIP_QUERIES_HEARD, "membership_queries_received", "Queries from other routers") \
	X(MEMBERSHIP_QUERIES_SENT, "membership_queries_sent", "IGMP and MLD queries sent") \
	X(MEMBERSHIP_DISCOVERY_HEARD, "membership_discovery_received", \
	  "Multicast Router Discovery messages received") \
	X(MEMBERSHIP_DISCOVERY_SENT, "membership_discovery_sent", \
	  "Multicast Router Discovery messages sent") \
	X(MEMBERSHIP_CONFLICTS, "membership_designation_conflicts", \
	  "Announcements from another router that served a LAN while we did") \
	X(MEMBERSHIP_BAD_LENGTH, "membership_bad_length", \
	  "IGMP and MLD messages whose length contradicts their type or their counts") \
	X(MEMBERSHIP_BAD_GROUP, "membership_bad_group", \
	  "Messages and group records whose group is not multicast") \
	X(MEMBERSHIP_BAD_SOURCE, "membership_bad_source", \
	  "Queries and group records that list a source which is not unicast") \
	X(MEMBERSHIP_BAD_SENDER, "membership_bad_sender", \
	  "IGMP from a multicast address, and MLD from one that is not link-local") \
	X(MEMBERSHIP_BAD_TTL, "membership_bad_ttl", "IGMP and MLD messages with a TTL other than 1") \
	X(MEMBERSHIP_NO_ALERT, "membership_no_router_alert", "MLD messages without Router Alert") \
	X(MEMBERSHIP_UNKNOWN_TYPE, "membership_unknown_type", \
	  "IGMP and ICMPv6 messages, and group records, of a type that we do not use") \
	X(MEMBERSHIP_FROM_MESH, "membership_from_mesh_port", "Reports of routable groups on a mesh port") \
	X(MEMBERSHIP_REFLECTED, "membership_reflected", "IGMP and MLD from our own address") \
	X(MEMBERSHIP_GROUP_LIMIT, "membership_group_limit", \
	  "Groups refused because the port has max_groups_per_port") \
	X(MEMBERSHIP_SOURCE_LIMIT, "membership_source_limit", \
	  "Filter sources refused because the port has max_sources_per_port") \
	X(MEMBERSHIP_NO_MEMORY, "membership_no_memory", "Groups and sources refused for lack of memory")
/* clang-format on */

enum membership_counter {
	MEMBERSHIP_COUNTERS(COUNTER_ENUM) MEMBERSHIP_COUNTER_COUNT
};

extern const struct counter_info membership_counter_info[MEMBERSHIP_COUNTER_COUNT];

/* MEMBERSHIP_COUNTER_COUNT values. */
const uint64_t *membership_counters(const struct membership *membership);

/* Our part in serving a LAN. Claims carry these values on the wire. */
enum lan_state {
	LAN_DOWN,
	LAN_CANDIDATE,	/* asking whether another router serves the LAN */
	LAN_DESIGNATED, /* taking sources in and delivering */
	LAN_STANDBY,	/* only following membership */
};

/* "down", "candidate", "designated" or "standby". */
const char *lan_state_name(enum lan_state state);

/* One family of one host port. */
struct lan_view {
	enum lan_state state;
	struct ip_addr designated; /* ourselves or the peer, while designated or on standby */
	usec_t designated_expires; /* on standby; otherwise 0 */
	bool is_querier;
	struct ip_addr querier;
	usec_t querier_expires; /* of another querier; otherwise 0 */
	unsigned int version;	/* of IGMP or MLD, that queries are sent with */
	usec_t query_interval;	/* this and the next are the querier's, if it gives them */
	unsigned int robustness;
	unsigned int groups; /* learned, link-local ones included */
};

/* False if the port is not a host port. */
bool membership_view_lan(const struct membership *membership, unsigned int port,
			 enum ip_family family, struct lan_view *view);

/*
 * A group that hosts reported, or one static join. Link-local groups are listed too, though they
 * are never forwarded.
 */
struct member_view {
	unsigned int port;
	struct ip_addr group;
	bool is_static;
	bool exclude;		 /* every source that is not blocked; otherwise only those listed */
	unsigned int version;	 /* of IGMP or MLD, of the oldest host; 0 if static */
	struct ip_addr reporter; /* the last one; unspecified if static */
	usec_t expires;		 /* TIME_NEVER if static */
	unsigned int source_count;
	const void *entry; /* for membership_visit_sources() */
};

struct member_source_view {
	struct ip_addr source;
	bool blocked;
	usec_t expires; /* 0 if blocked, TIME_NEVER if static */
};

typedef void member_visit_fn(void *context, const struct member_view *member);
typedef void member_source_visit_fn(void *context, const struct member_source_view *source);

/* Visits nothing unless the port is a host port. */
void membership_visit_members(const struct membership *membership, unsigned int port,
			      member_visit_fn *visit, void *context);
void membership_visit_sources(const struct membership *membership, const struct member_view *member,
			      member_source_visit_fn *visit, void *context);

/* Whether someone on the port wants the session, even if another router delivers it. */
bool membership_is_wanted(const struct membership *membership, unsigned int port,
			  const struct session_key *key);

#endif
