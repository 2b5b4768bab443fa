/* SPDX-License-Identifier: BSD-3-Clause */

/* Addresses, and what hosts and foreign routers say on the bench's LAN. */

#include <netinet/in.h>

#include "lib/packet/bytes.h"
#include "tests/unit/membership/bench.h"

static struct ip_addr
numbered(const char *ipv4, const char *ipv6, unsigned int number)
{
	struct ip_addr addr = addr_of(bench.family == IP_V4 ? ipv4 : ipv6);

	put_be16(addr.bytes + 14, (uint16_t)number);
	return addr;
}

struct ip_addr
lan_addr(unsigned int number)
{
	return number == 0 ? numbered("0.0.0.0", "::", 0) : numbered("10.1.0.0", "fe80::", number);
}

struct ip_addr
group_addr(unsigned int number)
{
	return numbered("239.1.0.0", "ff05::", number);
}

struct session_key
key_of(char source, unsigned int group)
{
	return (struct session_key){
		source == '*' ? lan_addr(0) : numbered("10.2.0.0", "fd00::", (uint8_t)source),
		group_addr(group),
	};
}

struct datagram
datagram_from(unsigned int sender, const uint8_t *payload, size_t len)
{
	return (struct datagram){
		.src = lan_addr(sender),
		.dst = numbered("224.0.0.0", "ff02::", 22),
		.protocol = bench.family == IP_V4 ? IPPROTO_IGMP : IPPROTO_ICMPV6,
		.ttl = 1,
		.router_alert = true,
		.payload = payload,
		.len = len,
	};
}

static size_t
write_addr(uint8_t *at, struct ip_addr addr)
{
	memcpy(at, ip_addr_wire(&addr), ip_family_len(bench.family));
	return ip_family_len(bench.family);
}

size_t
write_record(uint8_t *at, uint8_t type, struct ip_addr group, const char *sources)
{
	size_t len = 4 + write_addr(at + 4, group);

	at[0] = type;
	at[1] = 0;
	put_be16(at + 2, (uint16_t)strlen(sources));
	for (; *sources != '\0'; sources++)
		len += write_addr(at + len, key_of(*sources, 1).source);
	return len;
}

void
hear_record(enum record_type type, unsigned int group, const char *sources)
{
	uint8_t report[4096] = {bench.family == IP_V4 ? 0x22 : 143, [7] = 1};
	size_t len = 8 + write_record(report + 8, type, group_addr(group), sources);
	struct datagram datagram = datagram_from(HOST, report, len);

	hear(&datagram);
}

static void
hear_older(uint8_t igmp_type, uint8_t mld_type, unsigned int group)
{
	uint8_t message[24] = {bench.family == IP_V4 ? igmp_type : mld_type};
	size_t at = bench.family == IP_V4 ? 4 : 8;
	struct datagram datagram =
		datagram_from(HOST, message, at + write_addr(message + at, group_addr(group)));

	hear(&datagram);
}

void
hear_join(enum generation generation, unsigned int group)
{
	hear_older(generation == GENERATION_JOINS ? 0x12 : 0x16, 131, group);
}

void
hear_leave(unsigned int group)
{
	hear_older(0x17, 132, group);
}

void
hear_query(unsigned int sender, struct membership_message query)
{
	uint8_t payload[MESSAGE_MAX_LEN];
	struct datagram datagram;

	query.type = MESSAGE_QUERY;
	if (query.generation == 0)
		query.generation = GENERATION_FILTERS;
	datagram = message_encode(&query, bench.family, payload);
	datagram.src = lan_addr(sender);
	hear(&datagram);
}

void
hear_general_query(unsigned int sender, enum generation generation)
{
	hear_query(sender,
		   (struct membership_message){.generation = generation, .max_response = SEC(10)});
}
