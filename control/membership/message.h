/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * IGMP, MLD and Multicast Router Discovery (RFC 4286) as one set of plain structs. MLD is IGMP
 * with longer addresses, so the protocol needs to know neither.
 */

#ifndef CONTROL_MEMBERSHIP_MESSAGE_H
#define CONTROL_MEMBERSHIP_MESSAGE_H

#include "control/membership/inspect.h"

/* With this many sources, a query still fits the smallest MTU of either family. */
#define QUERY_MAX_SOURCES 64
#define MESSAGE_MAX_LEN (28 + QUERY_MAX_SOURCES * 16)

/* IGMPv1 queries name no response time, and hosts take this one (RFC 2236, 4). */
#define IGMP_V1_RESPONSE (10 * USEC_PER_SEC)

/*
 * The versions of IGMP and MLD, grouped by what they can express. The values are IGMP's versions.
 */
enum generation {
	GENERATION_JOINS = 1, /* IGMPv1 */
	GENERATION_LEAVES,    /* IGMPv2, MLDv1 */
	GENERATION_FILTERS,   /* IGMPv3, MLDv2 */
};

enum message_type {
	MESSAGE_QUERY,
	MESSAGE_JOIN, /* a report from before source filters */
	MESSAGE_LEAVE,
	MESSAGE_REPORT,
	MESSAGE_ADVERTISEMENT,
	MESSAGE_SOLICITATION,
	MESSAGE_TERMINATION,
};

/* RFC 3376, 4.2.12 */
enum record_type {
	RECORD_IS_INCLUDE = 1,
	RECORD_IS_EXCLUDE,
	RECORD_TO_INCLUDE,
	RECORD_TO_EXCLUDE,
	RECORD_ALLOW,
	RECORD_BLOCK,
};

/* Addresses as they stand on the wire. */
struct source_list {
	enum ip_family family;
	unsigned int count;
	const uint8_t *wire;
};

struct group_record {
	enum record_type type;
	struct ip_addr group;
	struct source_list sources;
};

/* The records of a report that are still to be read. Their lengths have been checked. */
struct record_list {
	enum ip_family family;
	unsigned int count;
	const uint8_t *wire;
};

/* What odmrpd appends to its advertisements and terminations on a host port. */
struct claim {
	enum lan_state state;
	usec_t hold; /* how long to believe it */
	uint64_t id; /* random, since addresses may be missing or equal */
};

struct membership_message {
	enum message_type type;
	enum generation generation;
	struct ip_addr group; /* unspecified in a general query */
	struct record_list records;

	struct source_list sources;
	usec_t max_response;
	bool suppress;		 /* other routers must leave their timers alone */
	unsigned int robustness; /* 0 if not given */
	usec_t query_interval;	 /* 0 if not given */

	usec_t advertisement_interval;
	bool has_claim;
	struct claim claim;
};

static inline enum generation
generation_of_version(enum ip_family family, unsigned int version)
{
	return (enum generation)(family == IP_V4 ? version : version + 1);
}

static inline unsigned int
version_of_generation(enum ip_family family, enum generation generation)
{
	return family == IP_V4 ? generation : generation - 1;
}

static inline struct ip_addr
source_list_get(const struct source_list *list, size_t index)
{
	return ip_addr_from_wire(list->family, list->wire + index * ip_family_len(list->family));
}

/* The message points into the datagram's payload. Returns false with the reason in `fault`. */
bool message_decode(struct membership_message *message, const struct datagram *datagram,
		    enum membership_counter *fault);

/* Takes the first record off a list that is not empty. Returns false if it is to be skipped. */
bool record_list_take(struct record_list *list, struct group_record *record,
		      enum membership_counter *fault);

/*
 * Writes a query, a join, an advertisement or a termination, and returns the datagram that
 * carries it, complete but for its source address.
 */
struct datagram message_encode(const struct membership_message *message, enum ip_family family,
			       uint8_t payload[MESSAGE_MAX_LEN]);

#endif
