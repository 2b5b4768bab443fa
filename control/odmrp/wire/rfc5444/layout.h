/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Where each message's fields lie in RFC 5444 (base draft, 8; ASYM, 7). decode.c and encode.c
 * follow this table and know no TLV of their own, so a new TLV is one row and two functions.
 */

#ifndef CONTROL_ODMRP_WIRE_RFC5444_LAYOUT_H
#define CONTROL_ODMRP_WIRE_RFC5444_LAYOUT_H

#include "control/odmrp/message.h"
#include "lib/rfc5444/format.h"

#define TLV_ADDR_TYPE 128 /* an address TLV; its type extension gives the address a role */
#define ADDR_TYPES 3

#define LAYOUT_MAX_TLVS 8
#define LAYOUT_MAX_VALUE 64
#define TLV_ABSENT (-1)

enum addr_role {
	ROLE_UNKNOWN,
	ROLE_IGNORED, /* neither read nor relayed */
	ROLE_GROUP,
	ROLE_SOURCE,
	ROLE_NEXT_HOP,
	ROLE_LIST,
};

enum tlv_result {
	TLV_INVALID,
	TLV_READ,
	TLV_KEEP, /* read, but it says more than the message holds: relay it as it came */
};

/* A message TLV with type extension 0. It may appear once. */
struct tlv_layout {
	uint8_t type;
	bool required;
	/* Called after the header's read(). */
	enum tlv_result (*read)(struct odmrp_message *message, const struct rfc5444_tlv *tlv);
	/* Fills in up to LAYOUT_MAX_VALUE bytes. Returns how many, or TLV_ABSENT. */
	int (*write)(const struct odmrp_message *message, uint8_t *value);
};

struct message_layout {
	uint8_t header_flags; /* the header fields that it must have */
	void (*read)(struct odmrp_message *message, const struct rfc5444_header *header);
	/* Called with `header_flags` set. */
	void (*write)(const struct odmrp_message *message, struct rfc5444_header *header);
	struct tlv_layout tlvs[LAYOUT_MAX_TLVS + 1]; /* up to the first with no functions */
	enum addr_role roles[ADDR_TYPES];	     /* by type extension; all are required */
};

extern const struct message_layout wire_layouts[ODMRP_KINDS];

/* NULL if the message has no such TLV. */
const struct tlv_layout *wire_layout_tlv(const struct message_layout *layout,
					 const struct rfc5444_tlv *tlv);

struct tlv_value {
	uint8_t at[LAYOUT_MAX_VALUE];
};

/* A value that is too short ends in zeros, and one that is too long is cut (RFC 8245, 6.3). */
struct tlv_value wire_layout_value(const struct rfc5444_tlv *tlv);

/* An address of a message whose addresses are known to be IPv4 or IPv6. */
static inline struct ip_addr
wire_layout_addr(const uint8_t *bytes, unsigned int len)
{
	return ip_addr_from_wire(len == ip_family_len(IP_V4) ? IP_V4 : IP_V6, bytes);
}

/* The reverse of wire_layout_addr(). In either family, the wire's bytes are the struct's last. */
static inline const uint8_t *
wire_layout_addr_bytes(const struct ip_addr *addr, unsigned int len)
{
	return addr->bytes + sizeof(addr->bytes) - len;
}

#endif
