/* SPDX-License-Identifier: BSD-3-Clause */

/* Writes the IGMP and MLD messages that a router sends. datagram_write() adds the checksum. */

#include <sys/param.h>

#include "control/membership/wire/dialect.h"
#include "lib/packet/bytes.h"

/* The query interval's code is rounded up, because other routers time memberships by it. */
static uint8_t
interval_code(usec_t interval)
{
	uint64_t seconds = howmany(interval, USEC_PER_SEC);
	uint32_t code = time_code_of(seconds, INTERVAL_CODE_BITS);

	if (code < UINT8_MAX && time_code_value(code, INTERVAL_CODE_BITS) < seconds)
		code++;
	return (uint8_t)code;
}

static uint32_t
response_code(const struct membership_message *query, const struct dialect *dialect)
{
	uint64_t units = MAX(query->max_response / dialect->response_unit, 1);

	if (query->generation == GENERATION_JOINS)
		return 0;
	if (query->generation == GENERATION_LEAVES)
		return (uint32_t)MIN(units, (1U << dialect->response_bits) - 1);
	return time_code_of(units, dialect->response_bits);
}

/* Returns where the group ends. */
static size_t
write_group(const struct ip_addr *group, enum ip_family family, uint8_t *bytes)
{
	memcpy(bytes + dialects[family].group_at, ip_addr_wire(group), ip_family_len(family));
	return dialects[family].group_at + ip_family_len(family);
}

static size_t
write_query(const struct membership_message *query, enum ip_family family, uint8_t *bytes)
{
	const struct dialect *dialect = &dialects[family];
	size_t sources_len = (size_t)query->sources.count * ip_family_len(family);
	size_t tail_at = write_group(&query->group, family, bytes);
	uint8_t *tail = bytes + tail_at;

	if (dialect->response_bits == 8)
		bytes[dialect->response_at] = (uint8_t)response_code(query, dialect);
	else
		put_be16(bytes + dialect->response_at, (uint16_t)response_code(query, dialect));
	if (query->generation != GENERATION_FILTERS)
		return tail_at;

	tail[0] = query->robustness <= QUERY_ROBUSTNESS_MASK ? (uint8_t)query->robustness : 0;
	tail[0] |= query->suppress ? QUERY_SUPPRESS : 0;
	tail[1] = interval_code(query->query_interval);
	put_be16(tail + 2, (uint16_t)query->sources.count);
	if (sources_len > 0)
		memcpy(tail + QUERY_TAIL_LEN, query->sources.wire, sources_len);
	return tail_at + QUERY_TAIL_LEN + sources_len;
}

static size_t
write_claim(const struct claim *claim, uint8_t *bytes)
{
	put_be32(bytes, CLAIM_MARK);
	bytes[CLAIM_STATE_AT] = (uint8_t)claim->state;
	put_be16(bytes + CLAIM_HOLD_AT, (uint16_t)MIN(claim->hold / USEC_PER_MS, UINT16_MAX));
	put_be32(bytes + CLAIM_ID_AT, (uint32_t)(claim->id >> 32));
	put_be32(bytes + CLAIM_ID_AT + 4, (uint32_t)claim->id);
	return CLAIM_LEN;
}

static size_t
write_discovery(const struct membership_message *message, uint8_t *bytes)
{
	size_t len = DISCOVERY_HEADER_LEN;

	if (message->type == MESSAGE_ADVERTISEMENT) {
		bytes[1] = (uint8_t)(message->advertisement_interval / USEC_PER_SEC);
		put_be16(bytes + 4, (uint16_t)howmany(message->query_interval, USEC_PER_SEC));
		put_be16(bytes + 6, (uint16_t)message->robustness);
		len = ADVERTISEMENT_LEN;
	}
	return message->has_claim ? len + write_claim(&message->claim, bytes + len) : len;
}

struct datagram
message_encode(const struct membership_message *message, enum ip_family family,
	       uint8_t payload[MESSAGE_MAX_LEN])
{
	const struct dialect *dialect = &dialects[family];
	const struct message_kind *kind = dialect->kinds;
	struct datagram datagram = {
		.dst = message->group,
		.protocol = dialect->protocol,
		.ttl = 1,
		.router_alert = true,
		.payload = payload,
	};

	while (kind->type != message->type)
		kind++;
	memset(payload, 0, MESSAGE_MAX_LEN);
	payload[0] = kind->code;
	if (message->type == MESSAGE_QUERY) {
		datagram.len = write_query(message, family, payload);
		if (ip_addr_is_unspecified(&message->group))
			datagram.dst = dialect->all_hosts;
	} else if (message->type == MESSAGE_JOIN) {
		datagram.len = write_group(&message->group, family, payload);
	} else {
		datagram.len = write_discovery(message, payload);
		datagram.dst = dialect->all_snoopers;
	}
	return datagram;
}
