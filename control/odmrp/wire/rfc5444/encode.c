/* SPDX-License-Identifier: BSD-3-Clause */

/* From messages to RFC 5444, laid out as in the drafts' appendices: a block for each role. */

#include "control/odmrp/wire/rfc5444/encode.h"
#include "control/odmrp/wire/rfc5444/layout.h"
#include "lib/rfc5444/reader.h"
#include "lib/rfc5444/writer.h"

/* What decode.c kept of a query; for any other message, nothing. */
static struct rfc5444_message
kept_parts(const struct odmrp_message *message)
{
	struct rfc5444_message kept;

	if (message->kind == ODMRP_JOIN_QUERY) {
		struct rfc5444_span bytes = {message->query.unknown, message->query.unknown_len};

		if (rfc5444_read_message(&bytes, &kept) == 0)
			return kept;
	}
	return (struct rfc5444_message){0};
}

static bool
was_kept(const struct message_layout *layout, const struct tlv_layout *row,
	 struct rfc5444_tlvs kept)
{
	struct rfc5444_tlv tlv;

	while (rfc5444_next_tlv(&kept, &tlv)) {
		if (wire_layout_tlv(layout, &tlv) == row)
			return true;
	}
	return false;
}

static void
copy_tlvs(struct rfc5444_writer *writer, struct rfc5444_tlvs tlvs)
{
	struct rfc5444_tlv tlv;

	while (rfc5444_next_tlv(&tlvs, &tlv))
		rfc5444_write_tlv(writer, &tlv);
}

static void
write_tlvs(struct rfc5444_writer *writer, const struct odmrp_message *message,
	   struct rfc5444_tlvs kept)
{
	const struct message_layout *layout = &wire_layouts[message->kind];

	for (const struct tlv_layout *row = layout->tlvs; row->write != NULL; row++) {
		uint8_t value[LAYOUT_MAX_VALUE];
		int len = row->write(message, value);
		const struct rfc5444_tlv tlv = {
			.type = row->type,
			.len = (uint16_t)len,
			.value = len > 0 ? value : NULL,
		};

		if (len != TLV_ABSENT && !was_kept(layout, row, kept))
			rfc5444_write_tlv(writer, &tlv);
	}
	copy_tlvs(writer, kept);
}

static void
write_role(struct rfc5444_writer *writer, const struct odmrp_message *message, uint8_t extension)
{
	const struct rfc5444_tlv tlv = {TLV_ADDR_TYPE, extension, .has_extension = true};
	const struct ip_addr *addrs;
	unsigned int count = 1;

	switch (wire_layouts[message->kind].roles[extension]) {
	case ROLE_GROUP:
		addrs = &message->key.group;
		break;
	case ROLE_SOURCE:
		addrs = &message->key.source;
		break;
	case ROLE_NEXT_HOP:
		addrs = &message->reply.next_hop;
		break;
	case ROLE_LIST:
		addrs = message->loop.list;
		count = message->loop.count;
		break;
	default:
		return;
	}
	rfc5444_write_block(writer, wire_layout_addr_bytes(addrs, writer->addr_len), sizeof(*addrs),
			    count, NULL);
	rfc5444_write_tlv(writer, &tlv);
}

bool
wire_append_rfc5444(const struct wire_config *config, struct wire_output *output,
		    const struct odmrp_message *message)
{
	const struct message_layout *layout = &wire_layouts[message->kind];
	struct rfc5444_writer writer = {output->bytes, output->size, .len = output->len};
	struct rfc5444_header header = {
		.type = config->types[message->kind],
		.flags = layout->header_flags,
		.addr_len = (uint8_t)ip_family_len(ip_addr_family(&message->key.group)),
	};
	struct rfc5444_message kept = kept_parts(message);
	struct rfc5444_block block;

	if (output->len == 0)
		rfc5444_write_packet(&writer, 0, 0);
	layout->write(message, &header);
	rfc5444_begin_message(&writer, &header);
	write_tlvs(&writer, message, kept.tlvs);
	for (uint8_t extension = 0; extension < ADDR_TYPES; extension++)
		write_role(&writer, message, extension);
	while (rfc5444_next_block(&kept, &block)) {
		rfc5444_copy_block(&writer, &block);
		copy_tlvs(&writer, block.tlvs);
	}
	if (rfc5444_end_message(&writer) < 0)
		return false;
	output->len = writer.len;
	return true;
}
