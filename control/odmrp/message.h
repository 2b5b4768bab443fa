/* SPDX-License-Identifier: BSD-3-Clause */

/* ODMRP messages, decoded. The protocol sees only these; a wire format is a codec for them. */

#ifndef CONTROL_ODMRP_MESSAGE_H
#define CONTROL_ODMRP_MESSAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "control/timer.h"
#include "lib/common.h"
#include "lib/packet/session_key.h"

#define ODMRP_UDP_PORT 269 /* RFC 5498 */
#define ODMRP_MAX_LOOP 64  /* routers that a loop can list */

enum odmrp_kind {
	ODMRP_JOIN_QUERY,
	ODMRP_JOIN_REPLY,
	ODMRP_LOOP_DISCOVERY,
	ODMRP_LOOP_MARKING,
	ODMRP_KINDS,
};

#define MOTION_MAX_SPEED 655 /* metres a second */

struct motion {
	double latitude; /* degrees, as the next */
	double longitude;
	double speed_mps;
	double course_deg; /* clockwise from north */
};

/* The time until a path's first link breaks: the drafts' MIN_LET in a query, and RET in a reply. */
struct lifetime {
	bool is_predicted;
	usec_t left; /* TIME_NEVER if no break is in sight */
};

/* Numbered as on the wire. */
enum cluster_role {
	CLUSTER_NONE,
	CLUSTER_ORDINARY,
	CLUSTER_HEAD,
	CLUSTER_FULL_GATEWAY,	     /* hears both heads */
	CLUSTER_DISTRIBUTED_GATEWAY, /* hears the first, and a gateway of any second */
	CLUSTER_ROLES,
};

struct cluster_claim {
	enum cluster_role role;
	struct ip_addr heads[2]; /* of a gateway */
};

/* What a query's last sender says of itself. Read it through query_hop_from(). */
struct query_hop {
	struct ip_addr sender;
	bool has_motion;
	uint32_t range_m;
	struct motion motion;
	struct lifetime lifetime; /* from the source to the sender */
	struct cluster_claim cluster;
};

/*
 * An IPv4 packet of the session that rides on a query. The bytes are valid only during the call
 * that delivers the query.
 */
struct query_data {
	const uint8_t *ip;
	size_t len;	 /* 0 for none */
	portset_t ports; /* when sending: those that it may leave on */
};

struct join_query {
	bool has_hop_limit;
	bool has_hop_count;
	uint8_t hop_limit;
	uint8_t hop_count;
	usec_t validity; /* RFC 5497; 0 if absent */
	struct query_hop hop;
	/*
	 * What the codec did not understand and a relay must keep, in a form that only the codec
	 * reads. It is valid during the call that delivers the query; a relay that waits copies it.
	 */
	const uint8_t *unknown;
	size_t unknown_len;
	struct query_data data; /* only in the classic format, so never with `unknown` */
};

struct join_reply {
	struct ip_addr next_hop;
	bool ack_required;
	bool leaf; /* the sender does not forward, so this acknowledges nothing */
	struct lifetime lifetime;
	/* Local repair: `next_hop` is lost, and any neighbour may help. 0 in an ordinary reply. */
	uint8_t repair_hop_limit;
	uint8_t repair_distance; /* from the source to the router that lost it */
	/* When sending: frame it for `next_hop_mac` alone, so that the link layer retries. */
	bool unicast;
	uint8_t next_hop_mac[MAC_LEN];
};

/*
 * Loop Discovery and Loop Marking. The summit is the router on a loop that is closer to the source
 * than the loop's originator, and so feeds the data into it.
 */
struct loop_message {
	bool has_number; /* discovery: `originator` and `number` tell its copies apart */
	struct ip_addr originator;
	uint16_t number;
	uint8_t hop_limit; /* discovery */
	uint8_t hop_count; /* discovery */
	/*
	 * In a discovery, the summit's distance from the source. In a marking, the distance that
	 * the summit must be below, or 0.
	 */
	uint8_t min_hops;
	uint8_t summit; /* its place in `list`, from 1; 0 for none */
	uint8_t count;
	const struct ip_addr *list; /* in order; valid during the call that delivers it */
};

struct odmrp_message {
	enum odmrp_kind kind;
	struct session_key key;
	uint32_t seq; /* the round; a classic reply names none */
	union {
		struct join_query query;
		struct join_reply reply;
		struct loop_message loop;
	};
};

/* Whether every field is within its range, which a NAN is not. */
static inline bool
motion_is_valid(const struct motion *motion)
{
	return motion->latitude >= -90 && motion->latitude <= 90 && motion->longitude >= -180 &&
	       motion->longitude <= 180 && motion->speed_mps >= 0 &&
	       motion->speed_mps <= MOTION_MAX_SPEED && motion->course_deg >= 0 &&
	       motion->course_deg <= 360;
}

/*
 * What a query says of `sender`, or an empty struct if another router wrote those fields. That
 * happens when a relay does not know the fields, and passes them on unchanged.
 */
static inline const struct query_hop *
query_hop_from(const struct odmrp_message *query, const struct ip_addr *sender)
{
	static const struct query_hop nothing;

	return ip_addr_equal(&query->query.hop.sender, sender) ? &query->query.hop : &nothing;
}

#endif
