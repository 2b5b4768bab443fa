/* SPDX-License-Identifier: BSD-3-Clause */

/* The elements of an RFC 5444 packet, as the reader returns them and the writer takes them. */

#ifndef LIB_RFC5444_FORMAT_H
#define LIB_RFC5444_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RFC5444_MAX_ADDR_LEN 16
#define RFC5444_MAX_ADDRS 255 /* in one block */

/* Section 5.1. The version, 0, is the high half of the same byte. */
enum rfc5444_packet_flag {
	RFC5444_PACKET_SEQ = 0x08,
	RFC5444_PACKET_TLVS = 0x04,
};

/* Section 5.2. The address length is the low half of the same byte. */
enum rfc5444_message_flag {
	RFC5444_MESSAGE_ORIGINATOR = 0x80,
	RFC5444_MESSAGE_HOP_LIMIT = 0x40,
	RFC5444_MESSAGE_HOP_COUNT = 0x20,
	RFC5444_MESSAGE_SEQ = 0x10,
};

/* Section 5.3. */
enum rfc5444_block_flag {
	RFC5444_BLOCK_HEAD = 0x80,
	RFC5444_BLOCK_FULL_TAIL = 0x40,
	RFC5444_BLOCK_ZERO_TAIL = 0x20,
	RFC5444_BLOCK_ONE_PREFIX = 0x10,
	RFC5444_BLOCK_PREFIXES = 0x08,
};

/* Section 5.4.1. */
enum rfc5444_tlv_flag {
	RFC5444_TLV_EXTENSION = 0x80,
	RFC5444_TLV_INDEX = 0x40,
	RFC5444_TLV_RANGE = 0x20,
	RFC5444_TLV_VALUE = 0x10,
	RFC5444_TLV_LONG = 0x08,
	RFC5444_TLV_MULTIVALUE = 0x04,
};

/* A message header. Fields that `flags` leaves out are read as zero, and are not written. */
struct rfc5444_header {
	uint8_t type;
	uint8_t flags;	  /* enum rfc5444_message_flag */
	uint8_t addr_len; /* 1 to RFC5444_MAX_ADDR_LEN */
	uint8_t hop_limit;
	uint8_t hop_count;
	uint16_t seq;
	const uint8_t *originator;
};

struct rfc5444_tlv {
	uint8_t type;
	uint8_t extension;
	bool has_extension; /* spells out an extension of 0, which changes no meaning */
	bool multivalue;    /* `value` is `count` equal parts, one for each address */
	/* The addresses that it covers. To the writer, a count of 0 is the whole block. */
	uint8_t first;
	uint8_t count;
	uint16_t len;
	const uint8_t *value; /* NULL for none */
};

/* Bytes of a packet that are yet to be read. */
struct rfc5444_span {
	const uint8_t *at;
	size_t len;
};

struct rfc5444_tlvs {
	struct rfc5444_span rest;
	uint8_t addr_count; /* 0 for packet and message TLVs */
};

/* An address block as it was read: rfc5444_block_addr() and rfc5444_block_prefix() expand it. */
struct rfc5444_block {
	struct rfc5444_span encoded; /* without its TLVs */
	uint8_t count;
	uint8_t flags; /* enum rfc5444_block_flag */
	uint8_t addr_len;
	uint8_t head_len;
	uint8_t tail_len;
	const uint8_t *head;
	const uint8_t *tail;
	const uint8_t *mids;
	const uint8_t *prefixes;
	struct rfc5444_tlvs tlvs;
};

#endif
