/* SPDX-License-Identifier: BSD-3-Clause */

/* Reads IGMP and MLD. A message's lengths are all checked before any part of it is used. */

#include "control/membership/wire/dialect.h"
#include "lib/packet/bytes.h"

#define REPORT_HEADER_LEN 8
#define RECORD_HEADER_LEN 4

static bool
fail(enum membership_counter *fault, enum membership_counter reason)
{
	*fault = reason;
	return false;
}

static bool
is_group(enum ip_family family, const struct ip_addr *addr)
{
	return ip_addr_family(addr) == family && ip_addr_is_multicast(addr);
}

static bool
all_unicast(const struct source_list *list)
{
	for (unsigned int i = 0; i < list->count; i++) {
		struct ip_addr source = source_list_get(list, i);

		if (ip_addr_family(&source) != list->family || ip_addr_is_multicast(&source) ||
		    ip_addr_is_unspecified(&source))
			return false;
	}
	return true;
}

static const struct message_kind *
find_kind(enum ip_family family, uint8_t code)
{
	const struct message_kind *kinds = dialects[family].kinds;

	for (size_t i = 0; i < ARRAY_SIZE(dialects[family].kinds) && kinds[i].code != 0; i++) {
		if (kinds[i].code == code)
			return &kinds[i];
	}
	return NULL;
}

/*
 * Keeps out what came from beyond the link (RFC 3810, 5.1.14 and 5.2.13). Two lapses are allowed:
 * IGMP without Router Alert, which many IGMPv2 queriers omit, and MLD from ::, which a host sends
 * until its address is confirmed.
 */
static bool
check_headers(const struct datagram *datagram, enum membership_counter *fault)
{
	const struct ip_addr *src = &datagram->src;
	bool mld = ip_addr_family(&datagram->dst) == IP_V6;

	if (datagram->ttl != 1)
		return fail(fault, MEMBERSHIP_BAD_TTL);
	if (mld && !datagram->router_alert)
		return fail(fault, MEMBERSHIP_NO_ALERT);
	if (mld ? !ip_addr_is_link_local(src) && !ip_addr_is_unspecified(src)
		: ip_addr_is_multicast(src))
		return fail(fault, MEMBERSHIP_BAD_SENDER);
	return true;
}

static bool
read_query_tail(struct membership_message *query, enum ip_family family, const uint8_t *tail,
		size_t len, enum membership_counter *fault)
{
	if (len < QUERY_TAIL_LEN ||
	    len - QUERY_TAIL_LEN < (size_t)get_be16(tail + 2) * ip_family_len(family))
		return fail(fault, MEMBERSHIP_BAD_LENGTH);
	query->suppress = (tail[0] & QUERY_SUPPRESS) != 0;
	query->robustness = tail[0] & QUERY_ROBUSTNESS_MASK;
	query->query_interval = time_code_value(tail[1], INTERVAL_CODE_BITS) * USEC_PER_SEC;
	query->sources = (struct source_list){family, get_be16(tail + 2), tail + QUERY_TAIL_LEN};
	return all_unicast(&query->sources) || fail(fault, MEMBERSHIP_BAD_SOURCE);
}

/* The version follows from the length (RFC 3376, 7.1; RFC 3810, 8.1). */
static bool
read_query(struct membership_message *query, enum ip_family family, const uint8_t *bytes,
	   size_t len, enum membership_counter *fault)
{
	const struct dialect *dialect = &dialects[family];
	const uint8_t *field = bytes + dialect->response_at;
	uint32_t response = dialect->response_bits == 8 ? *field : get_be16(field);
	size_t tail_at = dialect->group_at + ip_family_len(family);

	if (len == tail_at && family == IP_V4 && response == 0) {
		query->generation = GENERATION_JOINS;
		query->max_response = IGMP_V1_RESPONSE;
		return true;
	}
	if (len == tail_at)
		query->generation = GENERATION_LEAVES;
	else if (read_query_tail(query, family, bytes + tail_at, len - tail_at, fault))
		response = time_code_value(response, dialect->response_bits);
	else
		return false;
	query->max_response = response * dialect->response_unit;
	query->group = ip_addr_from_wire(family, bytes + dialect->group_at);
	if (ip_addr_is_unspecified(&query->group) && query->sources.count == 0)
		return true;
	return is_group(family, &query->group) || fail(fault, MEMBERSHIP_BAD_GROUP);
}

static size_t
record_len(enum ip_family family, const uint8_t *record)
{
	size_t addresses = (size_t)get_be16(record + 2) + 1;

	return RECORD_HEADER_LEN + addresses * ip_family_len(family) + (size_t)record[1] * 4;
}

static bool
read_report(struct membership_message *report, enum ip_family family, const uint8_t *bytes,
	    size_t len, enum membership_counter *fault)
{
	size_t at = REPORT_HEADER_LEN;

	report->records = (struct record_list){family, get_be16(bytes + 6), bytes + at};
	for (unsigned int i = 0; i < report->records.count; i++) {
		if (len - at < RECORD_HEADER_LEN || len - at < record_len(family, bytes + at))
			return fail(fault, MEMBERSHIP_BAD_LENGTH);
		at += record_len(family, bytes + at);
	}
	return true;
}

bool
record_list_take(struct record_list *list, struct group_record *record,
		 enum membership_counter *fault)
{
	const uint8_t *header = list->wire;
	const uint8_t *group = header + RECORD_HEADER_LEN;
	enum ip_family family = list->family;

	list->wire += record_len(family, header);
	list->count--;
	if (header[0] < RECORD_IS_INCLUDE || header[0] > RECORD_BLOCK)
		return fail(fault, MEMBERSHIP_UNKNOWN_TYPE);
	*record = (struct group_record){
		.type = (enum record_type)header[0],
		.group = ip_addr_from_wire(family, group),
		.sources = {family, get_be16(header + 2), group + ip_family_len(family)},
	};
	if (!is_group(family, &record->group))
		return fail(fault, MEMBERSHIP_BAD_GROUP);
	return all_unicast(&record->sources) || fail(fault, MEMBERSHIP_BAD_SOURCE);
}

static bool
read_claim(struct claim *claim, const uint8_t *bytes, size_t len)
{
	if (len < CLAIM_LEN || get_be32(bytes) != CLAIM_MARK || bytes[CLAIM_STATE_AT] > LAN_STANDBY)
		return false;
	claim->state = (enum lan_state)bytes[CLAIM_STATE_AT];
	claim->hold = get_be16(bytes + CLAIM_HOLD_AT) * USEC_PER_MS;
	claim->id =
		(uint64_t)get_be32(bytes + CLAIM_ID_AT) << 32 | get_be32(bytes + CLAIM_ID_AT + 4);
	return true;
}

bool
message_decode(struct membership_message *message, const struct datagram *datagram,
	       enum membership_counter *fault)
{
	enum ip_family family = ip_addr_family(&datagram->dst);
	const uint8_t *bytes = datagram->payload;
	size_t len = datagram->len;
	const struct message_kind *kind = len > 0 ? find_kind(family, bytes[0]) : NULL;

	if (kind == NULL)
		return fail(fault, MEMBERSHIP_UNKNOWN_TYPE);
	if (len < kind->min_len)
		return fail(fault, MEMBERSHIP_BAD_LENGTH);
	if (!check_headers(datagram, fault))
		return false;

	*message = (struct membership_message){.type = kind->type, .generation = kind->generation};
	switch (kind->type) {
	case MESSAGE_QUERY:
		return read_query(message, family, bytes, len, fault);
	case MESSAGE_REPORT:
		return read_report(message, family, bytes, len, fault);
	case MESSAGE_JOIN:
	case MESSAGE_LEAVE:
		message->group = ip_addr_from_wire(family, bytes + dialects[family].group_at);
		return is_group(family, &message->group) || fail(fault, MEMBERSHIP_BAD_GROUP);
	default:
		message->has_claim =
			read_claim(&message->claim, bytes + kind->min_len, len - kind->min_len);
		return true;
	}
}
