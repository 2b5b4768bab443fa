/* SPDX-License-Identifier: BSD-3-Clause */

/* How IGMP and MLD differ on the wire. */

#ifndef CONTROL_MEMBERSHIP_WIRE_DIALECT_H
#define CONTROL_MEMBERSHIP_WIRE_DIALECT_H

#include "control/membership/message.h"

/* What follows the group in a query with filters: flags, interval code and source count. */
#define QUERY_TAIL_LEN 4
#define QUERY_SUPPRESS 0x08
#define QUERY_ROBUSTNESS_MASK 0x07
#define INTERVAL_CODE_BITS 8

#define ADVERTISEMENT_LEN 8
#define DISCOVERY_HEADER_LEN 4

/* Receivers ignore any bytes after a discovery message (RFC 4286, 2), so our claim goes there. */
#define CLAIM_MARK 0x4f444d52 /* "ODMR" */
#define CLAIM_STATE_AT 4
#define CLAIM_HOLD_AT 6
#define CLAIM_ID_AT 8
#define CLAIM_LEN 16

struct message_kind {
	enum message_type type;
	enum generation generation; /* a query's follows from its length */
	uint8_t code;
	uint8_t min_len;
};

struct dialect {
	uint8_t protocol;
	struct ip_addr all_hosts;
	struct ip_addr all_snoopers;
	size_t response_at;
	unsigned int response_bits;
	usec_t response_unit;
	size_t group_at;
	struct message_kind kinds[8]; /* up to the first with no code */
};

extern const struct dialect dialects[IP_FAMILIES];

/* The floating-point codes for times, of 8 or 16 bits (RFC 3376, 4.1.1; RFC 3810, 5.1.3). */
uint32_t time_code_value(uint32_t code, unsigned int bits);
/* The code for a value, rounded down. A value that is too large gets the largest code. */
uint32_t time_code_of(uint64_t value, unsigned int bits);

#endif
