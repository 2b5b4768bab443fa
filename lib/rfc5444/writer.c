/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/rfc5444/writer.h"

#include <errno.h>
#include <string.h>

#include "lib/packet/bytes.h"

struct addresses {
	const uint8_t *first;
	size_t stride;
	unsigned int count;
	unsigned int len;
};

struct compression {
	unsigned int head;
	unsigned int tail;
	bool zero_tail;
};

static bool
require(struct rfc5444_writer *writer, bool condition, int error)
{
	if (!condition && writer->error == 0)
		writer->error = error;
	return writer->error == 0;
}

static void
put(struct rfc5444_writer *writer, const uint8_t *bytes, size_t len)
{
	if (len == 0 || !require(writer, writer->len + len <= writer->size, -ENOBUFS))
		return;
	memcpy(writer->bytes + writer->len, bytes, len);
	writer->len += len;
}

static void
put_u8(struct rfc5444_writer *writer, unsigned int value)
{
	put(writer, &(uint8_t){(uint8_t)value}, 1);
}

static void
put_u16(struct rfc5444_writer *writer, uint16_t value)
{
	uint8_t bytes[2];

	put_be16(bytes, value);
	put(writer, bytes, sizeof(bytes));
}

/* Sets the 16-bit field at `field` to the number of bytes written since `start`. */
static void
set_length(struct rfc5444_writer *writer, size_t field, size_t start)
{
	if (require(writer, writer->len - start <= UINT16_MAX, -ENOBUFS))
		put_be16(writer->bytes + field, (uint16_t)(writer->len - start));
}

static void
open_tlvs(struct rfc5444_writer *writer, unsigned int addr_count)
{
	put_u16(writer, 0);
	writer->tlvs_at = writer->len;
	writer->addr_count = (uint8_t)addr_count;
}

void
rfc5444_write_packet(struct rfc5444_writer *writer, uint8_t flags, uint16_t seq)
{
	put_u8(writer, flags);
	if (flags & RFC5444_PACKET_SEQ)
		put_u16(writer, seq);
	if (flags & RFC5444_PACKET_TLVS)
		open_tlvs(writer, 0);
}

void
rfc5444_begin_message(struct rfc5444_writer *writer, const struct rfc5444_header *header)
{
	require(writer, header->addr_len >= 1 && header->addr_len <= RFC5444_MAX_ADDR_LEN, -EINVAL);
	writer->message_at = writer->len;
	writer->addr_len = header->addr_len;
	put_u8(writer, header->type);
	put_u8(writer, header->flags | (header->addr_len - 1U));
	put_u16(writer, 0);
	if (header->flags & RFC5444_MESSAGE_ORIGINATOR)
		put(writer, header->originator, header->addr_len);
	if (header->flags & RFC5444_MESSAGE_HOP_LIMIT)
		put_u8(writer, header->hop_limit);
	if (header->flags & RFC5444_MESSAGE_HOP_COUNT)
		put_u8(writer, header->hop_count);
	if (header->flags & RFC5444_MESSAGE_SEQ)
		put_u16(writer, header->seq);
	open_tlvs(writer, 0);
}

int
rfc5444_end_message(struct rfc5444_writer *writer)
{
	set_length(writer, writer->message_at + 2, writer->message_at);
	if (writer->error != 0)
		writer->len = writer->message_at;
	writer->tlvs_at = 0;
	writer->addr_len = 0;
	return writer->error;
}

static unsigned int
tlv_flags(const struct rfc5444_tlv *tlv, unsigned int count, unsigned int addr_count)
{
	unsigned int flags = 0;

	if (tlv->has_extension || tlv->extension != 0)
		flags |= RFC5444_TLV_EXTENSION;
	if (tlv->value != NULL)
		flags |= RFC5444_TLV_VALUE | (tlv->len > UINT8_MAX ? RFC5444_TLV_LONG : 0);
	if (tlv->value != NULL && tlv->multivalue && count > 1)
		flags |= RFC5444_TLV_MULTIVALUE | RFC5444_TLV_RANGE;
	else if (count < addr_count)
		flags |= count == 1 ? RFC5444_TLV_INDEX : RFC5444_TLV_RANGE;
	return flags;
}

void
rfc5444_write_tlv(struct rfc5444_writer *writer, const struct rfc5444_tlv *tlv)
{
	unsigned int count = tlv->count != 0 ? tlv->count : writer->addr_count;
	unsigned int flags = tlv_flags(tlv, count, writer->addr_count);

	require(writer, writer->tlvs_at != 0 && tlv->first + count <= writer->addr_count, -EINVAL);
	require(writer, !tlv->multivalue || (count > 0 && tlv->len % count == 0), -EINVAL);
	put_u8(writer, tlv->type);
	put_u8(writer, flags);
	if (flags & RFC5444_TLV_EXTENSION)
		put_u8(writer, tlv->extension);
	if (flags & (RFC5444_TLV_INDEX | RFC5444_TLV_RANGE))
		put_u8(writer, tlv->first);
	if (flags & RFC5444_TLV_RANGE)
		put_u8(writer, tlv->first + count - 1);
	if (flags & RFC5444_TLV_LONG)
		put_u8(writer, tlv->len >> 8);
	if (tlv->value != NULL) {
		put_u8(writer, tlv->len);
		put(writer, tlv->value, tlv->len);
	}
	set_length(writer, writer->tlvs_at - 2, writer->tlvs_at);
}

static bool
byte_is_shared(const struct addresses *addrs, unsigned int at)
{
	for (unsigned int i = 1; i < addrs->count; i++) {
		if (addrs->first[i * addrs->stride + at] != addrs->first[at])
			return false;
	}
	return true;
}

static unsigned int
compressed_len(const struct addresses *addrs, struct compression with)
{
	return (with.head > 0) + with.head + (with.tail > 0) + (with.zero_tail ? 0 : with.tail) +
	       addrs->count * (addrs->len - with.head - with.tail);
}

/*
 * Leaves each address at least one byte of its own. The RFC allows none, but Wireshark rejects it.
 */
static struct compression
best_compression(const struct addresses *addrs)
{
	struct compression best = {0};
	unsigned int head = 0;
	bool zero = true;

	/* A lone address gains nothing from a head, nor from a tail that is spelt out. */
	if (addrs->count == 1 && addrs->first[addrs->len - 1] != 0)
		return best;
	while (head < addrs->len - 1 && byte_is_shared(addrs, head))
		head++;
	for (unsigned int tail = 0; tail < addrs->len; tail++) {
		unsigned int room = addrs->len - 1 - tail;
		struct compression bare = {0, tail, zero};
		struct compression headed = {head < room ? head : room, tail, zero};

		if (compressed_len(addrs, bare) < compressed_len(addrs, best))
			best = bare;
		if (compressed_len(addrs, headed) < compressed_len(addrs, best))
			best = headed;
		if (!byte_is_shared(addrs, room))
			break;
		zero = zero && addrs->first[room] == 0;
	}
	return best;
}

static unsigned int
prefix_flag(struct rfc5444_writer *writer, const uint8_t *prefixes, unsigned int count)
{
	unsigned int whole = 8U * writer->addr_len;
	bool same = true;

	if (prefixes == NULL)
		return 0;
	for (unsigned int i = 0; i < count; i++) {
		require(writer, prefixes[i] <= whole, -EINVAL);
		same = same && prefixes[i] == prefixes[0];
	}
	if (!same)
		return RFC5444_BLOCK_PREFIXES;
	return prefixes[0] == whole ? 0 : RFC5444_BLOCK_ONE_PREFIX;
}

static void
put_addresses(struct rfc5444_writer *writer, const struct addresses *addrs, unsigned int flags)
{
	struct compression with = best_compression(addrs);

	if (with.head > 0)
		flags |= RFC5444_BLOCK_HEAD;
	if (with.tail > 0)
		flags |= with.zero_tail ? RFC5444_BLOCK_ZERO_TAIL : RFC5444_BLOCK_FULL_TAIL;
	put_u8(writer, addrs->count);
	put_u8(writer, flags);
	if (with.head > 0)
		put_u8(writer, with.head);
	put(writer, addrs->first, with.head);
	if (with.tail > 0)
		put_u8(writer, with.tail);
	if (!with.zero_tail)
		put(writer, addrs->first + addrs->len - with.tail, with.tail);
	for (unsigned int i = 0; i < addrs->count; i++)
		put(writer, addrs->first + i * addrs->stride + with.head,
		    addrs->len - with.head - with.tail);
}

void
rfc5444_write_block(struct rfc5444_writer *writer, const uint8_t *addrs, size_t stride,
		    unsigned int count, const uint8_t *prefixes)
{
	const struct addresses list = {addrs, stride, count, writer->addr_len};
	unsigned int flag;

	if (!require(writer, list.len > 0 && count > 0 && count <= RFC5444_MAX_ADDRS, -EINVAL))
		return;
	flag = prefix_flag(writer, prefixes, count);
	put_addresses(writer, &list, flag);
	if (flag != 0)
		put(writer, prefixes, flag == RFC5444_BLOCK_PREFIXES ? count : 1);
	open_tlvs(writer, count);
}

void
rfc5444_copy_block(struct rfc5444_writer *writer, const struct rfc5444_block *block)
{
	require(writer, block->addr_len == writer->addr_len, -EINVAL);
	put(writer, block->encoded.at, block->encoded.len);
	open_tlvs(writer, block->count);
}
