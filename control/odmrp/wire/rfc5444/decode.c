/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * From RFC 5444 to messages. What a Join Query carries that we do not understand is written, as
 * it is met, into an RFC 5444 message of its own. That is join_query.unknown, which encode.c reads.
 */

#include <errno.h>

#include "control/odmrp/wire/rfc5444/decode.h"
#include "control/odmrp/wire/rfc5444/layout.h"
#include "lib/rfc5444/reader.h"
#include "lib/rfc5444/writer.h"

/* Each step of decoding returns SOUND, or else the counter of the fault that it found. */
#define SOUND WIRE_RX_MESSAGES

#define BIT(n) (1U << (n))

struct decoder {
	const struct message_layout *layout;
	struct odmrp_message message;
	unsigned int roles_seen;
	uint8_t addr_len;
	bool keeping; /* `unknown` has been begun */
	struct rfc5444_writer unknown;
	struct ip_addr *list;
};

static struct rfc5444_writer *
keep(struct decoder *decoder)
{
	if (!decoder->keeping) {
		rfc5444_begin_message(&decoder->unknown,
				      &(struct rfc5444_header){.addr_len = decoder->addr_len});
		decoder->keeping = true;
	}
	return &decoder->unknown;
}

static enum wire_counter
read_tlvs(struct decoder *decoder, struct rfc5444_tlvs tlvs)
{
	const struct tlv_layout *rows = decoder->layout->tlvs;
	struct rfc5444_tlv tlv;
	unsigned int seen = 0;

	while (rfc5444_next_tlv(&tlvs, &tlv)) {
		const struct tlv_layout *row = wire_layout_tlv(decoder->layout, &tlv);
		enum tlv_result result = TLV_KEEP;

		if (row != NULL) {
			if (seen & BIT(row - rows))
				return WIRE_REPEATED;
			seen |= BIT(row - rows);
			result = row->read(&decoder->message, &tlv);
		}
		if (result == TLV_INVALID)
			return WIRE_BAD_TLV;
		if (result == TLV_KEEP)
			rfc5444_write_tlv(keep(decoder), &tlv);
	}
	for (unsigned int i = 0; rows[i].read != NULL; i++) {
		if (rows[i].required && !(seen & BIT(i)))
			return WIRE_MISSING;
	}
	return SOUND;
}

static enum addr_role
role_of(const struct decoder *decoder, const struct rfc5444_tlv *tlv)
{
	if (tlv->type != TLV_ADDR_TYPE || tlv->extension >= ADDR_TYPES)
		return ROLE_UNKNOWN;
	return decoder->layout->roles[tlv->extension];
}

static enum wire_counter
read_address(struct decoder *decoder, const struct rfc5444_block *block, unsigned int index,
	     unsigned int roles)
{
	struct odmrp_message *message = &decoder->message;
	uint8_t bytes[RFC5444_MAX_ADDR_LEN];
	struct ip_addr addr;

	if (roles & decoder->roles_seen & ~BIT(ROLE_LIST))
		return WIRE_REPEATED;
	if (rfc5444_block_prefix(block, index) != 8U * block->addr_len)
		return WIRE_BAD_ADDRESS;
	decoder->roles_seen |= roles;
	rfc5444_block_addr(block, index, bytes);
	addr = wire_layout_addr(bytes, block->addr_len);

	if (roles & BIT(ROLE_GROUP))
		message->key.group = addr;
	if (roles & BIT(ROLE_SOURCE))
		message->key.source = addr;
	if (roles & BIT(ROLE_NEXT_HOP))
		message->reply.next_hop = addr;
	if (roles & BIT(ROLE_LIST)) {
		if (message->loop.count == ODMRP_MAX_LOOP)
			return WIRE_BAD_LOOP;
		decoder->list[message->loop.count++] = addr;
		message->loop.list = decoder->list;
	}
	return SOUND;
}

/*
 * Keeps an address block for relaying. All its addresses stay, so that the TLVs' indices remain
 * right. The TLVs of roles that we know are left out, since encode.c writes those afresh.
 */
static void
keep_block(struct decoder *decoder, struct rfc5444_block block)
{
	struct rfc5444_tlv tlv;

	rfc5444_copy_block(keep(decoder), &block);
	while (rfc5444_next_tlv(&block.tlvs, &tlv)) {
		if (role_of(decoder, &tlv) == ROLE_UNKNOWN)
			rfc5444_write_tlv(keep(decoder), &tlv);
	}
}

/* Roles are gathered first: a list is in the order of its addresses, not of their TLVs. */
static enum wire_counter
read_block(struct decoder *decoder, const struct rfc5444_block *block)
{
	struct rfc5444_tlvs tlvs = block->tlvs;
	enum wire_counter fault = SOUND;
	uint8_t roles[RFC5444_MAX_ADDRS];
	struct rfc5444_tlv tlv;
	bool unknown = false;

	memset(roles, 0, block->count);
	while (rfc5444_next_tlv(&tlvs, &tlv)) {
		unsigned int role = BIT(role_of(decoder, &tlv));

		for (unsigned int i = 0; i < tlv.count; i++)
			roles[tlv.first + i] |= role;
	}
	for (unsigned int i = 0; i < block->count && fault == SOUND; i++) {
		unsigned int known = roles[i] & ~(BIT(ROLE_UNKNOWN) | BIT(ROLE_IGNORED));

		unknown = unknown || roles[i] == 0 || (roles[i] & BIT(ROLE_UNKNOWN));
		if (known != 0)
			fault = read_address(decoder, block, i, known);
	}
	if (unknown)
		keep_block(decoder, *block);
	return fault;
}

static enum wire_counter
read_message(struct decoder *decoder, struct rfc5444_message *encoded)
{
	const struct message_layout *layout = decoder->layout;
	struct rfc5444_block block;
	enum wire_counter fault;

	if ((encoded->header.flags & layout->header_flags) != layout->header_flags)
		return WIRE_MISSING;
	layout->read(&decoder->message, &encoded->header);
	fault = read_tlvs(decoder, encoded->tlvs);
	while (fault == SOUND && rfc5444_next_block(encoded, &block))
		fault = read_block(decoder, &block);
	for (unsigned int i = 0; i < ADDR_TYPES && fault == SOUND; i++) {
		if (layout->roles[i] > ROLE_IGNORED &&
		    !(decoder->roles_seen & BIT(layout->roles[i])))
			fault = WIRE_MISSING;
	}
	return fault;
}

static void
decode_message(const struct wire_input *input, enum odmrp_kind kind,
	       struct rfc5444_message *encoded)
{
	struct ip_addr list[ODMRP_MAX_LOOP];
	uint8_t unknown[WIRE_MAX_UNKNOWN];
	struct decoder decoder = {
		.layout = &wire_layouts[kind],
		.addr_len = encoded->header.addr_len,
		.unknown = {.bytes = unknown, .size = sizeof(unknown)},
		.list = list,
	};
	enum wire_counter fault;

	/* An initialiser would clear only the union's first member. */
	memset(&decoder.message, 0, sizeof(decoder.message));
	decoder.message.kind = kind;
	fault = read_message(&decoder, encoded);
	if (fault != SOUND) {
		input->counters[fault]++;
		return;
	}
	if (kind == ODMRP_JOIN_QUERY && decoder.keeping) {
		if (rfc5444_end_message(&decoder.unknown) < 0)
			input->counters[WIRE_UNKNOWN_LOST]++;
		decoder.message.query.unknown = unknown;
		decoder.message.query.unknown_len = decoder.unknown.len;
	}
	wire_accept(input, &decoder.message);
}

static void
decode_next(const struct wire_config *config, const struct wire_input *input,
	    struct rfc5444_span *messages)
{
	struct rfc5444_message encoded;
	int ret = rfc5444_read_message(messages, &encoded);
	unsigned int kind = 0;

	if (ret < 0) {
		input->counters[ret == -EMSGSIZE ? WIRE_BAD_SIZE : WIRE_MALFORMED]++;
		return;
	}
	while (kind < ODMRP_KINDS && config->types[kind] != encoded.header.type)
		kind++;
	if (kind == ODMRP_KINDS)
		input->counters[WIRE_UNKNOWN_TYPE]++;
	else if (encoded.header.addr_len != ip_family_len(input->family))
		input->counters[WIRE_WRONG_FAMILY]++;
	else
		decode_message(input, kind, &encoded);
}

void
wire_decode_rfc5444(const struct wire_config *config, const struct wire_input *input)
{
	struct rfc5444_packet packet;
	int ret = rfc5444_read_packet(&packet, input->bytes, input->len);

	if (ret < 0) {
		input->counters[ret == -EPROTONOSUPPORT ? WIRE_BAD_VERSION : WIRE_BAD_PACKET]++;
		return;
	}
	while (packet.messages.len > 0)
		decode_next(config, input, &packet.messages);
}

/* Other protocols, such as OLSRv2, use the same port and format with other message types. */
bool
wire_is_rfc5444(const struct wire_config *config, const struct wire_input *input)
{
	struct rfc5444_message first;
	struct rfc5444_packet packet;

	return rfc5444_read_packet(&packet, input->bytes, input->len) == 0 &&
	       input->bytes[0] == packet.flags &&
	       rfc5444_read_message(&packet.messages, &first) == 0 &&
	       memchr(config->types, first.header.type, sizeof(config->types)) != NULL;
}
