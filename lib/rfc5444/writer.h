/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Writes RFC 5444 packets into the caller's buffer, in the order of the wire: the packet header
 * and its TLVs; then for each message its header, its TLVs, and its address blocks with theirs.
 * The first error sticks and stops all writing, so it is enough to look once, at the end.
 */

#ifndef LIB_RFC5444_WRITER_H
#define LIB_RFC5444_WRITER_H

#include "lib/rfc5444/format.h"

/* Set `bytes` and `size`, and `len` to append to a packet; zero the rest. */
struct rfc5444_writer {
	uint8_t *bytes;
	size_t size;
	size_t len;
	int error; /* -ENOBUFS, or -EINVAL for what the format cannot express */

	size_t message_at;
	size_t tlvs_at; /* just after the open TLV block's length; 0 if none is open */
	uint8_t addr_len;
	uint8_t addr_count;
};

/* `flags` are enum rfc5444_packet_flag. Packet TLVs may follow if they say so. */
void rfc5444_write_packet(struct rfc5444_writer *writer, uint8_t flags, uint16_t seq);

void rfc5444_begin_message(struct rfc5444_writer *writer, const struct rfc5444_header *header);
/* Returns writer->error. If that is set, the message is taken back out. */
int rfc5444_end_message(struct rfc5444_writer *writer);

/* Adds a TLV to the packet header, message header or address block that was written last. */
void rfc5444_write_tlv(struct rfc5444_writer *writer, const struct rfc5444_tlv *tlv);

/*
 * Writes an address block, in order, with the head and tail that make it shortest. Addresses lie
 * `stride` bytes apart. `prefixes` holds a length for each, or is NULL for whole addresses.
 */
void rfc5444_write_block(struct rfc5444_writer *writer, const uint8_t *addrs, size_t stride,
			 unsigned int count, const uint8_t *prefixes);

/* Writes the addresses of a block that was read, without its TLVs. */
void rfc5444_copy_block(struct rfc5444_writer *writer, const struct rfc5444_block *block);

#endif
