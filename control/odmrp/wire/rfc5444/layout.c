/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/wire/rfc5444/layout.h"

#include <sys/param.h>

#include "control/odmrp/wire/rfc5444/hop_tlvs.h"
#include "lib/packet/bytes.h"
#include "lib/rfc5444/timecode.h"

/* From 128 on, each message type has TLV types of its own (RFC 5444, 6.2.1). */
#define TLV_SENDER 128
#define TLV_MOTION 129
#define TLV_PATH_LIFETIME 130
#define TLV_CLUSTER 131

#define TLV_ACK_REQUIRED 128
#define TLV_LEAF 129
#define TLV_REPAIR 130
#define TLV_ROUTE_LIFETIME 131

#define TLV_LOOP_SUMMIT 128
#define TLV_MIN_HOPS 129
#define TLV_ROUND 130

#define IDENTITY (RFC5444_MESSAGE_ORIGINATOR | RFC5444_MESSAGE_SEQ)
#define HOPS (RFC5444_MESSAGE_HOP_LIMIT | RFC5444_MESSAGE_HOP_COUNT)

struct tlv_value
wire_layout_value(const struct rfc5444_tlv *tlv)
{
	struct tlv_value value = {0};

	if (tlv->len > 0)
		memcpy(value.at, tlv->value, MIN(tlv->len, sizeof(value.at)));
	return value;
}

static void
read_round_header(struct odmrp_message *message, const struct rfc5444_header *header)
{
	message->key.source = wire_layout_addr(header->originator, header->addr_len);
	message->seq = header->seq;
}

static void
write_round_header(const struct odmrp_message *message, struct rfc5444_header *header)
{
	header->originator = ip_addr_wire(&message->key.source);
	header->seq = (uint16_t)message->seq;
}

static void
read_query_header(struct odmrp_message *message, const struct rfc5444_header *header)
{
	read_round_header(message, header);
	message->query.has_hop_limit = header->flags & RFC5444_MESSAGE_HOP_LIMIT;
	message->query.has_hop_count = header->flags & RFC5444_MESSAGE_HOP_COUNT;
	message->query.hop_limit = header->hop_limit;
	message->query.hop_count = header->hop_count;
}

static void
write_query_header(const struct odmrp_message *message, struct rfc5444_header *header)
{
	write_round_header(message, header);
	if (message->query.has_hop_limit)
		header->flags |= RFC5444_MESSAGE_HOP_LIMIT;
	if (message->query.has_hop_count)
		header->flags |= RFC5444_MESSAGE_HOP_COUNT;
	header->hop_limit = message->query.hop_limit;
	header->hop_count = message->query.hop_count;
}

static enum tlv_result
read_validity(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct join_query *query = &message->query;
	unsigned int hops = query->has_hop_count ? query->hop_count + 1U : UINT8_MAX;
	int code = rfc5497_select(tlv->value, tlv->len, hops);

	if (code < 0)
		return TLV_INVALID;
	query->validity = rfc5497_decode((uint8_t)code);
	return tlv->len == 1 ? TLV_READ : TLV_KEEP;
}

static int
write_validity(const struct odmrp_message *message, uint8_t *value)
{
	if (message->query.validity == 0)
		return TLV_ABSENT;
	value[0] = rfc5497_encode(message->query.validity);
	return 1;
}

static enum tlv_result
read_ack_required(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	(void)tlv;
	message->reply.ack_required = true;
	return TLV_READ;
}

static int
write_ack_required(const struct odmrp_message *message, uint8_t *value)
{
	(void)value;
	return message->reply.ack_required ? 0 : TLV_ABSENT;
}

static enum tlv_result
read_leaf(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	(void)tlv;
	message->reply.leaf = true;
	return TLV_READ;
}

static int
write_leaf(const struct odmrp_message *message, uint8_t *value)
{
	(void)value;
	return message->reply.leaf ? 0 : TLV_ABSENT;
}

static enum tlv_result
read_repair(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct tlv_value value = wire_layout_value(tlv);

	message->reply.repair_hop_limit = value.at[0];
	if (message->reply.repair_hop_limit != 0)
		message->reply.repair_distance = value.at[1];
	return TLV_READ;
}

static int
write_repair(const struct odmrp_message *message, uint8_t *value)
{
	value[0] = message->reply.repair_hop_limit;
	value[1] = message->reply.repair_distance;
	return message->reply.repair_hop_limit != 0 ? 2 : TLV_ABSENT;
}

static void
read_discovery_header(struct odmrp_message *message, const struct rfc5444_header *header)
{
	struct loop_message *loop = &message->loop;

	loop->hop_limit = header->hop_limit;
	loop->hop_count = header->hop_count;
	if ((header->flags & IDENTITY) != IDENTITY)
		return;
	loop->originator = wire_layout_addr(header->originator, header->addr_len);
	loop->number = header->seq;
}

static void
write_discovery_header(const struct odmrp_message *message, struct rfc5444_header *header)
{
	const struct loop_message *loop = &message->loop;

	header->hop_limit = loop->hop_limit;
	header->hop_count = loop->hop_count;
	if (!loop->has_number)
		return;
	header->flags |= IDENTITY;
	header->originator = ip_addr_wire(&loop->originator);
	header->seq = loop->number;
}

static void
read_marking_header(struct odmrp_message *message, const struct rfc5444_header *header)
{
	message->seq = header->seq;
}

static void
write_marking_header(const struct odmrp_message *message, struct rfc5444_header *header)
{
	header->seq = (uint16_t)message->seq;
}

static enum tlv_result
read_summit(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	message->loop.summit = wire_layout_value(tlv).at[0];
	return TLV_READ;
}

static int
write_summit(const struct odmrp_message *message, uint8_t *value)
{
	value[0] = message->loop.summit;
	return message->loop.summit != 0 ? 1 : 0;
}

static enum tlv_result
read_min_hops(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	message->loop.min_hops = wire_layout_value(tlv).at[0];
	return TLV_READ;
}

static int
write_min_hops(const struct odmrp_message *message, uint8_t *value)
{
	value[0] = message->loop.min_hops;
	return message->kind == ODMRP_LOOP_DISCOVERY || value[0] != 0 ? 1 : TLV_ABSENT;
}

/* A discovery has a number only if it has both this TLV and an originator in its header. */
static enum tlv_result
read_round(struct odmrp_message *message, const struct rfc5444_tlv *tlv)
{
	struct tlv_value value = wire_layout_value(tlv);

	message->seq = get_be16(value.at);
	message->loop.has_number = !ip_addr_is_unspecified(&message->loop.originator);
	return TLV_READ;
}

static int
write_round(const struct odmrp_message *message, uint8_t *value)
{
	put_be16(value, (uint16_t)message->seq);
	return message->loop.has_number ? 2 : TLV_ABSENT;
}

/* clang-format off */
const struct message_layout wire_layouts[] = {
	[ODMRP_JOIN_QUERY] = {
		IDENTITY, read_query_header, write_query_header,
		.tlvs = {
			{RFC5497_VALIDITY_TIME, false, read_validity, write_validity},
			{TLV_SENDER, false, hop_read_sender, hop_write_sender},
			{TLV_MOTION, false, hop_read_motion, hop_write_motion},
			{TLV_PATH_LIFETIME, false, hop_read_lifetime, hop_write_lifetime},
			{TLV_CLUSTER, false, hop_read_cluster, hop_write_cluster},
		},
		/* Address type extension 1 belongs to later revisions of the draft. */
		.roles = {ROLE_GROUP, ROLE_IGNORED},
	},
	[ODMRP_JOIN_REPLY] = {
		IDENTITY, read_round_header, write_round_header,
		.tlvs = {
			{TLV_ACK_REQUIRED, false, read_ack_required, write_ack_required},
			{TLV_LEAF, false, read_leaf, write_leaf},
			{TLV_REPAIR, false, read_repair, write_repair},
			{TLV_ROUTE_LIFETIME, false, hop_read_lifetime, hop_write_lifetime},
		},
		.roles = {ROLE_GROUP, ROLE_NEXT_HOP},
	},
	[ODMRP_LOOP_DISCOVERY] = {
		HOPS, read_discovery_header, write_discovery_header,
		.tlvs = {
			{TLV_LOOP_SUMMIT, true, read_summit, write_summit},
			{TLV_MIN_HOPS, true, read_min_hops, write_min_hops},
			{TLV_ROUND, false, read_round, write_round},
		},
		.roles = {ROLE_GROUP, ROLE_SOURCE, ROLE_LIST},
	},
	[ODMRP_LOOP_MARKING] = {
		RFC5444_MESSAGE_SEQ, read_marking_header, write_marking_header,
		.tlvs = {
			{TLV_LOOP_SUMMIT, true, read_summit, write_summit},
			{TLV_MIN_HOPS, false, read_min_hops, write_min_hops},
		},
		.roles = {ROLE_GROUP, ROLE_SOURCE, ROLE_LIST},
	},
};
/* clang-format on */

const struct tlv_layout *
wire_layout_tlv(const struct message_layout *layout, const struct rfc5444_tlv *tlv)
{
	for (const struct tlv_layout *row = layout->tlvs; row->read != NULL; row++) {
		if (row->type == tlv->type && tlv->extension == 0)
			return row;
	}
	return NULL;
}
