/* SPDX-License-Identifier: BSD-3-Clause */

/* The classic format (draft-ietf-manet-odmrp-04, 4). docs/reference/classic.md gives our units. */

#include <math.h>
#include <netinet/in.h>
#include <sys/param.h>

#include "control/odmrp/wire/classic_format.h"
#include "lib/packet/bytes.h"
#include "lib/packet/layout.h"

#define TYPE_QUERY 1
#define TYPE_REPLY 2
#define FLAG_R 0x80
#define FLAG_F 0x40
#define ADDR_LEN 4

/* Where the fields are. A bare query or entry ends before the optional ones. */
enum {
	AT_TYPE = 0,
	AT_GROUP = 4,

	QUERY_TTL = 2,
	QUERY_HOP_COUNT = 3,
	QUERY_SEQ = 8,
	QUERY_SOURCE = 12,
	QUERY_PREVIOUS_HOP = 16,
	QUERY_BARE_LEN = 20,
	QUERY_X = 20,
	QUERY_Y = 24,
	QUERY_SPEED = 28,
	QUERY_DIRECTION = 30,
	QUERY_MIN_LET = 32,
	QUERY_LEN = 36,

	REPLY_COUNT = 1,
	REPLY_FLAGS = 2,
	REPLY_PREVIOUS_HOP = 8,
	REPLY_SEQ = 12,
	REPLY_LEN = 16,

	ENTRY_SOURCE = 0,
	ENTRY_NEXT_HOP = 4,
	ENTRY_BARE_LEN = 8,
	ENTRY_RET = 8,
	ENTRY_LEN = 12,
};

#define STEPS_A_DEGREE 1e7 /* of X and Y */
#define HUNDREDTHS 100.0   /* of speed and direction */
#define MAX_LET UINT32_MAX

static struct ip_addr
get_addr(const uint8_t *at)
{
	return ip_addr_from_wire(IP_V4, at);
}

static void
put_addr(uint8_t *at, const struct ip_addr *addr)
{
	memcpy(at, addr->bytes + sizeof(addr->bytes) - ADDR_LEN, ADDR_LEN);
}

static struct lifetime
get_lifetime(const uint8_t *at)
{
	uint32_t ms = get_be32(at);

	return (struct lifetime){ms != 0, ms == MAX_LET ? TIME_NEVER : ms * USEC_PER_MS};
}

/* On the wire, 0 means "not predicted", so a link that is breaking now gets one millisecond. */
static void
put_lifetime(uint8_t *at, const struct lifetime *lifetime)
{
	usec_t ms = MIN(MAX(lifetime->left / USEC_PER_MS, 1U), MAX_LET);

	put_be32(at, lifetime->is_predicted ? (uint32_t)ms : 0);
}

static void
get_gps(const uint8_t *query, struct query_hop *hop)
{
	const struct motion motion = {
		.longitude = get_be32(query + QUERY_X) / STEPS_A_DEGREE - 180,
		.latitude = get_be32(query + QUERY_Y) / STEPS_A_DEGREE - 90,
		.speed_mps = get_be16(query + QUERY_SPEED) / HUNDREDTHS,
		.course_deg = get_be16(query + QUERY_DIRECTION) / HUNDREDTHS,
	};

	hop->lifetime = get_lifetime(query + QUERY_MIN_LET);
	if ((get_be32(query + QUERY_X) | get_be32(query + QUERY_Y)) == 0 ||
	    !motion_is_valid(&motion))
		return;
	hop->has_motion = true;
	hop->motion = motion;
	hop->range_m = UINT32_MAX; /* not in this format, so the receiver's own range counts */
}

static void
put_gps(uint8_t *query, const struct query_hop *hop)
{
	const struct motion *motion = &hop->motion;

	put_lifetime(query + QUERY_MIN_LET, &hop->lifetime);
	if (!hop->has_motion)
		return;
	put_be32(query + QUERY_X, (uint32_t)llround((motion->longitude + 180) * STEPS_A_DEGREE));
	put_be32(query + QUERY_Y, (uint32_t)llround((motion->latitude + 90) * STEPS_A_DEGREE));
	put_be16(query + QUERY_SPEED, (uint16_t)lround(motion->speed_mps * HUNDREDTHS));
	put_be16(query + QUERY_DIRECTION, (uint16_t)lround(motion->course_deg * HUNDREDTHS));
}

/* Whether the rest of a query, from `at`, is one IPv4 packet of the query's own session. */
static bool
has_datagram_at(const struct wire_input *input, size_t at)
{
	const uint8_t *ip = input->bytes + at;

	return input->len >= at + IPV4_HEADER_LEN && ip[0] >> 4 == 4 &&
	       get_be16(ip + IPV4_LENGTH) == input->len - at &&
	       memcmp(ip + IPV4_SRC, input->bytes + QUERY_SOURCE, ADDR_LEN) == 0 &&
	       memcmp(ip + IPV4_DST, input->bytes + AT_GROUP, ADDR_LEN) == 0;
}

static void
decode_query(const struct wire_input *input)
{
	const uint8_t *bytes = input->bytes;
	bool is_bare = input->len == QUERY_BARE_LEN || has_datagram_at(input, QUERY_BARE_LEN);
	size_t len = is_bare ? QUERY_BARE_LEN : QUERY_LEN;
	struct odmrp_message message = {
		.kind = ODMRP_JOIN_QUERY,
		.key = {get_addr(bytes + QUERY_SOURCE), get_addr(bytes + AT_GROUP)},
		.seq = get_be32(bytes + QUERY_SEQ),
		.query.has_hop_limit = true,
		.query.has_hop_count = true,
		.query.hop_limit = bytes[QUERY_TTL],
		.query.hop_count = bytes[QUERY_HOP_COUNT],
		.query.hop.sender = input->sender->addr,
	};

	if (input->len < len) {
		input->counters[WIRE_BAD_SIZE]++;
		return;
	}
	if (!is_bare)
		get_gps(bytes, &message.query.hop);
	if (has_datagram_at(input, len))
		message.query.data =
			(struct query_data){.ip = bytes + len, .len = input->len - len};
	else if (input->len > len)
		input->counters[WIRE_BAD_PIGGYBACK]++;
	wire_accept(input, &message);
}

static void
decode_reply(const struct wire_input *input)
{
	const uint8_t *bytes = input->bytes;
	size_t count = bytes[REPLY_COUNT];
	size_t step = input->len == REPLY_LEN + count * ENTRY_LEN ? ENTRY_LEN : ENTRY_BARE_LEN;
	struct odmrp_message message = {
		.kind = ODMRP_JOIN_REPLY,
		.key.group = get_addr(bytes + AT_GROUP),
		.reply.ack_required = (bytes[REPLY_FLAGS] & FLAG_R) != 0,
		.reply.leaf = (bytes[REPLY_FLAGS] & FLAG_F) == 0,
	};

	if (input->len != REPLY_LEN + count * step) {
		input->counters[WIRE_BAD_SIZE]++;
		return;
	}
	for (const uint8_t *entry = bytes + REPLY_LEN; entry < bytes + input->len; entry += step) {
		message.key.source = get_addr(entry + ENTRY_SOURCE);
		message.reply.next_hop = get_addr(entry + ENTRY_NEXT_HOP);
		if (step == ENTRY_LEN)
			message.reply.lifetime = get_lifetime(entry + ENTRY_RET);
		wire_accept(input, &message);
	}
}

/* WIRE_RX_PACKETS if the fixed fields are there and name the sender; otherwise the fault. */
static enum wire_counter
judge_header(const struct wire_input *input)
{
	struct ip_addr previous_hop;
	bool is_query;

	if (input->len == 0)
		return WIRE_BAD_SIZE;
	is_query = input->bytes[AT_TYPE] == TYPE_QUERY;
	if (!is_query && input->bytes[AT_TYPE] != TYPE_REPLY)
		return WIRE_UNKNOWN_TYPE;
	if (input->len < (is_query ? QUERY_BARE_LEN : REPLY_LEN))
		return WIRE_BAD_SIZE;
	if (input->family != IP_V4)
		return WIRE_WRONG_FAMILY;
	previous_hop =
		get_addr(input->bytes + (is_query ? QUERY_PREVIOUS_HOP : REPLY_PREVIOUS_HOP));
	return ip_addr_equal(&previous_hop, &input->sender->addr) ? WIRE_RX_PACKETS
								  : WIRE_BAD_PREVIOUS_HOP;
}

/*
 * The classic type byte is also a valid RFC 5444 packet header with a reserved bit set. So a packet
 * counts as classic only if it also names its sender and a group in the right places.
 */
bool
wire_is_classic(const struct wire_config *config, const struct wire_input *input)
{
	(void)config;
	return judge_header(input) == WIRE_RX_PACKETS &&
	       IN_MULTICAST(get_be32(input->bytes + AT_GROUP));
}

void
wire_decode_classic(const struct wire_config *config, const struct wire_input *input)
{
	enum wire_counter fault = judge_header(input);

	(void)config;
	if (fault != WIRE_RX_PACKETS)
		input->counters[fault]++;
	else if (input->bytes[AT_TYPE] == TYPE_QUERY)
		decode_query(input);
	else
		decode_reply(input);
}

static bool
append_query(struct wire_output *output, const struct odmrp_message *message)
{
	const struct join_query *query = &message->query;
	uint8_t *bytes = output->bytes;

	if (output->len > 0 || output->size < QUERY_LEN + query->data.len)
		return false;
	memset(bytes, 0, QUERY_LEN);
	bytes[AT_TYPE] = TYPE_QUERY;
	bytes[QUERY_TTL] = query->hop_limit;
	bytes[QUERY_HOP_COUNT] = query->hop_count;
	put_addr(bytes + AT_GROUP, &message->key.group);
	put_be32(bytes + QUERY_SEQ, message->seq);
	put_addr(bytes + QUERY_SOURCE, &message->key.source);
	put_gps(bytes, &query->hop);
	if (query->data.len > 0)
		memcpy(bytes + QUERY_LEN, query->data.ip, query->data.len);
	output->len = QUERY_LEN + query->data.len;
	return true;
}

/* Replies share a table if they agree in all that its header says: the group and the flags. */
static bool
append_reply(struct wire_output *output, const struct odmrp_message *message)
{
	const struct join_reply *reply = &message->reply;
	uint8_t header[REPLY_LEN] = {[AT_TYPE] = TYPE_REPLY};
	size_t at = MAX(output->len, sizeof(header));
	uint8_t *bytes = output->bytes;

	header[REPLY_FLAGS] = (reply->ack_required ? FLAG_R : 0) | (reply->leaf ? 0 : FLAG_F);
	put_addr(header + AT_GROUP, &message->key.group);
	if (at + ENTRY_LEN > output->size)
		return false;
	if (output->len == 0)
		memcpy(bytes, header, sizeof(header));
	else if (bytes[REPLY_COUNT] == UINT8_MAX ||
		 memcmp(bytes + REPLY_FLAGS, header + REPLY_FLAGS, REPLY_LEN - REPLY_FLAGS) != 0)
		return false;
	bytes[REPLY_COUNT]++;
	put_addr(bytes + at + ENTRY_SOURCE, &message->key.source);
	put_addr(bytes + at + ENTRY_NEXT_HOP, &reply->next_hop);
	put_lifetime(bytes + at + ENTRY_RET, &reply->lifetime);
	output->len = at + ENTRY_LEN;
	return true;
}

bool
wire_append_classic(const struct wire_config *config, struct wire_output *output,
		    const struct odmrp_message *message)
{
	(void)config;
	if (ip_addr_family(&message->key.group) != IP_V4)
		return false;
	if (message->kind == ODMRP_JOIN_QUERY)
		return append_query(output, message);
	return message->kind == ODMRP_JOIN_REPLY && append_reply(output, message);
}

void
wire_seal_classic(struct wire_output *output, const struct ip_addr *sender, uint32_t *number)
{
	if (output->bytes[AT_TYPE] == TYPE_QUERY) {
		put_addr(output->bytes + QUERY_PREVIOUS_HOP, sender);
		return;
	}
	put_addr(output->bytes + REPLY_PREVIOUS_HOP, sender);
	put_be32(output->bytes + REPLY_SEQ, ++*number);
}
