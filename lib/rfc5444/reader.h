/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Reads RFC 5444 packets in place: nothing is allocated, and results point into the packet. A
 * message is checked whole before it is returned, so walking its parts cannot fail. Walking uses
 * up the struct that is walked; copy it to walk twice. Safe on any thread.
 */

#ifndef LIB_RFC5444_READER_H
#define LIB_RFC5444_READER_H

#include "lib/rfc5444/format.h"

struct rfc5444_packet {
	uint8_t flags; /* enum rfc5444_packet_flag */
	uint16_t seq;
	struct rfc5444_tlvs tlvs;
	struct rfc5444_span messages;
};

struct rfc5444_message {
	struct rfc5444_header header;
	struct rfc5444_tlvs tlvs;
	struct rfc5444_span blocks;
};

/* Reads the packet header. Returns 0, -EPROTONOSUPPORT for another version, or -EBADMSG. */
int rfc5444_read_packet(struct rfc5444_packet *packet, const uint8_t *bytes, size_t len);

/*
 * Takes the first of `messages`. Returns 0; -EBADMSG if it is malformed, in which case the next
 * can still be read; or -EMSGSIZE if its size is impossible, which leaves `messages` empty.
 */
int rfc5444_read_message(struct rfc5444_span *messages, struct rfc5444_message *message);

/* Both return false at the end. */
bool rfc5444_next_tlv(struct rfc5444_tlvs *tlvs, struct rfc5444_tlv *tlv);
bool rfc5444_next_block(struct rfc5444_message *message, struct rfc5444_block *block);

/* `index` is below block->count, and `addr` has room for block->addr_len bytes. */
void rfc5444_block_addr(const struct rfc5444_block *block, unsigned int index, uint8_t *addr);
/* In bits; the whole address if the block gives none. */
unsigned int rfc5444_block_prefix(const struct rfc5444_block *block, unsigned int index);

/* What a TLV says of the block's address `index`, which it must cover. */
struct rfc5444_span rfc5444_tlv_value(const struct rfc5444_tlv *tlv, unsigned int index);

#endif
