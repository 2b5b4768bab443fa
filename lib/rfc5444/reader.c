/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/rfc5444/reader.h"

#include <errno.h>
#include <string.h>

#include "lib/packet/bytes.h"

#define MESSAGE_FIXED_LEN 4

/* Every read of the packet goes through here, so this is the one check of its bounds. */
static bool
take(struct rfc5444_span *span, size_t len, const uint8_t **bytes)
{
	if (len > span->len)
		return false;
	*bytes = span->at;
	span->at += len;
	span->len -= len;
	return true;
}

static bool
take_u8(struct rfc5444_span *span, uint8_t *value)
{
	const uint8_t *at;

	if (!take(span, 1, &at))
		return false;
	*value = *at;
	return true;
}

static bool
take_u16(struct rfc5444_span *span, uint16_t *value)
{
	const uint8_t *at;

	if (!take(span, 2, &at))
		return false;
	*value = get_be16(at);
	return true;
}

static bool
take_tlvs(struct rfc5444_span *span, uint8_t addr_count, struct rfc5444_tlvs *tlvs)
{
	uint16_t len;

	if (!take_u16(span, &len))
		return false;
	tlvs->addr_count = addr_count;
	tlvs->rest.len = len;
	return take(span, len, &tlvs->rest.at);
}

static bool
take_tlv_range(struct rfc5444_tlvs *tlvs, uint8_t flags, struct rfc5444_tlv *tlv)
{
	uint8_t last = 0;

	switch (flags & (RFC5444_TLV_INDEX | RFC5444_TLV_RANGE)) {
	case 0:
		tlv->count = tlvs->addr_count;
		return true;
	case RFC5444_TLV_INDEX:
		if (!take_u8(&tlvs->rest, &tlv->first))
			return false;
		last = tlv->first;
		break;
	case RFC5444_TLV_RANGE:
		if (!take_u8(&tlvs->rest, &tlv->first) || !take_u8(&tlvs->rest, &last))
			return false;
		break;
	default:
		return false;
	}
	tlv->count = (uint8_t)(last - tlv->first + 1);
	return tlv->first <= last && last < tlvs->addr_count;
}

static bool
take_tlv_value(struct rfc5444_span *span, uint8_t flags, struct rfc5444_tlv *tlv)
{
	uint8_t short_len = 0;

	if (!(flags & RFC5444_TLV_VALUE))
		return !(flags & (RFC5444_TLV_LONG | RFC5444_TLV_MULTIVALUE));
	if (flags & RFC5444_TLV_LONG ? !take_u16(span, &tlv->len) : !take_u8(span, &short_len))
		return false;
	tlv->len |= short_len;
	/* Section 5.4.1 wants a range on a multivalue TLV, but appendix C.2 shows one without. */
	tlv->multivalue = flags & RFC5444_TLV_MULTIVALUE;
	if (tlv->multivalue && (tlv->count == 0 || tlv->len % tlv->count != 0))
		return false;
	return take(span, tlv->len, &tlv->value);
}

bool
rfc5444_next_tlv(struct rfc5444_tlvs *tlvs, struct rfc5444_tlv *tlv)
{
	uint8_t flags;

	*tlv = (struct rfc5444_tlv){0};
	if (!take_u8(&tlvs->rest, &tlv->type) || !take_u8(&tlvs->rest, &flags))
		return false;
	tlv->has_extension = flags & RFC5444_TLV_EXTENSION;
	if (tlv->has_extension && !take_u8(&tlvs->rest, &tlv->extension))
		return false;
	return take_tlv_range(tlvs, flags, tlv) && take_tlv_value(&tlvs->rest, flags, tlv);
}

static bool
tlvs_are_valid(struct rfc5444_tlvs tlvs)
{
	struct rfc5444_tlv tlv;

	while (tlvs.rest.len > 0) {
		if (!rfc5444_next_tlv(&tlvs, &tlv))
			return false;
	}
	return true;
}

static size_t
mid_len(const struct rfc5444_block *block)
{
	return (size_t)block->addr_len - block->head_len - block->tail_len;
}

static bool
take_addresses(struct rfc5444_span *span, struct rfc5444_block *block)
{
	bool full_tail = block->flags & RFC5444_BLOCK_FULL_TAIL;
	bool zero_tail = block->flags & RFC5444_BLOCK_ZERO_TAIL;

	if ((block->flags & RFC5444_BLOCK_HEAD) && !take_u8(span, &block->head_len))
		return false;
	if (!take(span, block->head_len, &block->head) || (full_tail && zero_tail))
		return false;
	if ((full_tail || zero_tail) && !take_u8(span, &block->tail_len))
		return false;
	if (full_tail && !take(span, block->tail_len, &block->tail))
		return false;
	return block->head_len + block->tail_len <= block->addr_len &&
	       take(span, block->count * mid_len(block), &block->mids);
}

static bool
take_prefixes(struct rfc5444_span *span, struct rfc5444_block *block)
{
	bool one = block->flags & RFC5444_BLOCK_ONE_PREFIX;
	bool each = block->flags & RFC5444_BLOCK_PREFIXES;
	size_t count = each ? block->count : one;

	if ((one && each) || !take(span, count, &block->prefixes))
		return false;
	for (size_t i = 0; i < count; i++) {
		if (block->prefixes[i] > 8 * block->addr_len)
			return false;
	}
	return true;
}

bool
rfc5444_next_block(struct rfc5444_message *message, struct rfc5444_block *block)
{
	struct rfc5444_span *span = &message->blocks;

	*block = (struct rfc5444_block){.encoded = *span, .addr_len = message->header.addr_len};
	if (!take_u8(span, &block->count) || block->count == 0 || !take_u8(span, &block->flags) ||
	    !take_addresses(span, block) || !take_prefixes(span, block))
		return false;
	block->encoded.len -= span->len;
	return take_tlvs(span, block->count, &block->tlvs);
}

static bool
blocks_are_valid(struct rfc5444_message message)
{
	struct rfc5444_block block;

	while (message.blocks.len > 0) {
		if (!rfc5444_next_block(&message, &block) || !tlvs_are_valid(block.tlvs))
			return false;
	}
	return true;
}

static bool
take_header(struct rfc5444_span *span, struct rfc5444_header *header)
{
	const uint8_t *fixed;
	uint8_t flags;

	if (!take(span, MESSAGE_FIXED_LEN, &fixed))
		return false;
	flags = fixed[1] & 0xf0;
	*header = (struct rfc5444_header){
		.type = fixed[0],
		.flags = flags,
		.addr_len = (uint8_t)((fixed[1] & 0x0f) + 1),
	};
	if ((flags & RFC5444_MESSAGE_ORIGINATOR) &&
	    !take(span, header->addr_len, &header->originator))
		return false;
	if ((flags & RFC5444_MESSAGE_HOP_LIMIT) && !take_u8(span, &header->hop_limit))
		return false;
	if ((flags & RFC5444_MESSAGE_HOP_COUNT) && !take_u8(span, &header->hop_count))
		return false;
	return !(flags & RFC5444_MESSAGE_SEQ) || take_u16(span, &header->seq);
}

int
rfc5444_read_message(struct rfc5444_span *messages, struct rfc5444_message *message)
{
	struct rfc5444_span body = {
		.len = messages->len < MESSAGE_FIXED_LEN ? 0 : get_be16(messages->at + 2),
	};

	if (body.len < MESSAGE_FIXED_LEN || !take(messages, body.len, &body.at)) {
		messages->len = 0;
		return -EMSGSIZE;
	}
	if (!take_header(&body, &message->header) || !take_tlvs(&body, 0, &message->tlvs))
		return -EBADMSG;
	message->blocks = body;
	return tlvs_are_valid(message->tlvs) && blocks_are_valid(*message) ? 0 : -EBADMSG;
}

int
rfc5444_read_packet(struct rfc5444_packet *packet, const uint8_t *bytes, size_t len)
{
	struct rfc5444_span *span = &packet->messages;
	uint8_t first;

	*packet = (struct rfc5444_packet){.messages = {bytes, len}};
	if (!take_u8(span, &first))
		return -EBADMSG;
	if (first >> 4 != 0)
		return -EPROTONOSUPPORT;
	packet->flags = first & (RFC5444_PACKET_SEQ | RFC5444_PACKET_TLVS);
	if ((first & RFC5444_PACKET_SEQ) && !take_u16(span, &packet->seq))
		return -EBADMSG;
	if ((first & RFC5444_PACKET_TLVS) && !take_tlvs(span, 0, &packet->tlvs))
		return -EBADMSG;
	return tlvs_are_valid(packet->tlvs) ? 0 : -EBADMSG;
}

void
rfc5444_block_addr(const struct rfc5444_block *block, unsigned int index, uint8_t *addr)
{
	size_t len = mid_len(block);
	uint8_t *tail = addr + block->head_len + len;

	memcpy(addr, block->head, block->head_len);
	memcpy(addr + block->head_len, block->mids + index * len, len);
	if (block->tail != NULL)
		memcpy(tail, block->tail, block->tail_len);
	else
		memset(tail, 0, block->tail_len);
}

unsigned int
rfc5444_block_prefix(const struct rfc5444_block *block, unsigned int index)
{
	if (block->flags & RFC5444_BLOCK_PREFIXES)
		return block->prefixes[index];
	return block->flags & RFC5444_BLOCK_ONE_PREFIX ? block->prefixes[0] : 8U * block->addr_len;
}

struct rfc5444_span
rfc5444_tlv_value(const struct rfc5444_tlv *tlv, unsigned int index)
{
	struct rfc5444_span value = {tlv->value, tlv->len};

	if (tlv->multivalue) {
		value.len /= tlv->count;
		value.at += (index - tlv->first) * value.len;
	}
	return value;
}
