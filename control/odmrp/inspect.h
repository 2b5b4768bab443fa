/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Copies of the engine's tables, for commands and tests. Times are on the clock of control.now.
 * Section numbers are the base draft's.
 */

#ifndef CONTROL_ODMRP_INSPECT_H
#define CONTROL_ODMRP_INSPECT_H

#include "control/odmrp/counters.h"
#include "control/odmrp/odmrp.h"

#define ODMRP_MAX_PARENTS 3
#define ODMRP_HOPS_UNKNOWN UINT8_MAX

enum odmrp_role {
	ODMRP_ROLE_IDLE,      /* knows the session, and neither forwards nor delivers it */
	ODMRP_ROLE_MEMBER,    /* delivers to hosts only */
	ODMRP_ROLE_FORWARDER, /* and may deliver too */
	ODMRP_ROLE_SOURCE,
	ODMRP_ROLE_FLOOD,
};

/* What became of this round's Join Reply. rounds/reply.h has a diagram. */
enum odmrp_reply_state {
	ODMRP_REPLY_NONE,
	ODMRP_REPLY_PENDING, /* the Pending Acknowledgement Set (base draft, 9.4) */
	ODMRP_REPLY_ACKED,
	ODMRP_REPLY_DETOUR, /* left to an extension, such as a loop */
	ODMRP_REPLY_FAILED,
};

struct odmrp_parent_view {
	unsigned int port;
	struct ip_addr addr;
	uint8_t hops;	/* its distance from the source, or ODMRP_HOPS_UNKNOWN */
	bool overheard; /* heard to forward in this round (Pre-acknowledgement Set, 9.5) */
	bool failed;	/* did not acknowledge in this round */
	bool blacklisted;
};

struct odmrp_session_view {
	struct session_key key;
	enum odmrp_role role;
	struct session_rule rule; /* as the workers have it */
	struct ip_addr next_hop;  /* of the data, if its kind has one; or unspecified */

	/* The Multicast Routing Set (9.2). The source's router has a route with no parents. */
	bool has_route;
	uint32_t seq;
	uint8_t hops; /* from the source, or ODMRP_HOPS_UNKNOWN */
	usec_t route_refreshed;
	usec_t route_expires;
	unsigned int parent_count;
	struct odmrp_parent_view parents[ODMRP_MAX_PARENTS]; /* the first is the next hop */

	/* The Forwarding Table (9.3): the ports that were asked for, and when the last expires. */
	portset_t forwarding_ports;
	usec_t forwarding_expires;

	enum odmrp_reply_state reply;
	unsigned int reply_transmissions; /* to the present next hop */
	usec_t reply_deadline;		  /* while pending */
};

struct odmrp_neighbor_view {
	unsigned int port;
	struct ip_addr addr;
	uint8_t mac[MAC_LEN];
	usec_t last_heard;
	uint32_t sessions;	  /* that we learnt of from it */
	usec_t blacklisted_until; /* the Blacklist (9.6); 0 if it is not on it */
};

struct odmrp_group_view {
	struct ip_addr group;
	uint32_t sessions;
	uint32_t forwarded; /* sessions from other routers that we were asked to forward */
};

struct odmrp_totals {
	uint32_t sessions;
	uint32_t sources;
	uint32_t groups;
	uint32_t neighbors;
};

/* Lower-case words, for output. */
const char *odmrp_role_name(enum odmrp_role role);
const char *odmrp_reply_state_name(enum odmrp_reply_state state);

/* ODMRP_COUNTER_COUNT of them, for as long as the engine lives. */
const uint64_t *odmrp_counters(const struct odmrp *odmrp);
/* With the derived values filled in. */
const struct odmrp_config *odmrp_running_config(const struct odmrp *odmrp);
struct odmrp_totals odmrp_totals(const struct odmrp *odmrp);

/* Each returns false if there is no such entry. */
bool odmrp_session_find(const struct odmrp *odmrp, const struct session_key *key,
			struct odmrp_session_view *view);
bool odmrp_group_find(const struct odmrp *odmrp, const struct ip_addr *group,
		      struct odmrp_group_view *view);

/*
 * Lists sessions, oldest first, while the engine runs on between calls. Those that live
 * throughout come exactly once. An unspecified source or group in `filter`, or no filter, matches
 * any. Open returns NULL when out of memory. Close every cursor before odmrp_destroy().
 */
struct odmrp_cursor;
struct odmrp_cursor *odmrp_cursor_open(struct odmrp *odmrp, const struct session_key *filter);
bool odmrp_cursor_next(struct odmrp_cursor *cursor, struct odmrp_session_view *view);
void odmrp_cursor_close(struct odmrp_cursor *cursor);

/* At most max_neighbors calls. `visit` must not call into the engine. */
typedef void odmrp_neighbor_fn(void *context, const struct odmrp_neighbor_view *view);
void odmrp_neighbors(const struct odmrp *odmrp, odmrp_neighbor_fn *visit, void *context);

#endif
