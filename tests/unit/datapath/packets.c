/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/unit/datapath/packets.h"

#include "lib/packet/bytes.h"
#include "lib/packet/checksum.h"

#define OR(value, usual) ((value) ? (value) : (usual))

struct session_key
key_of(struct recipe recipe)
{
	bool ipv4 = recipe.family == IP_V4;
	struct session_key key = {
		addr_of(OR(recipe.source, ipv4 ? "10.0.0.1" : "fd00::1")),
		addr_of(OR(recipe.group, ipv4 ? "239.129.0.0" : "ff05::1:0")),
	};

	put_be16(key.group.bytes + 14, get_be16(key.group.bytes + 14) + recipe.session);
	return key;
}

void
mend_ipv4_checksum(struct bytes *packet)
{
	uint8_t *ip = packet->data;

	put_be16(ip + IPV4_CHECKSUM, 0);
	put_be16(ip + IPV4_CHECKSUM,
		 checksum_finish(checksum_add(0, ip, (size_t)(ip[0] & 0x0f) * 4)));
}

static size_t
write_ipv4(struct bytes *packet, const struct recipe *recipe, const struct session_key *key)
{
	uint8_t *ip = packet->data;

	ip[0] = IPV4_PLAIN + recipe->options;
	put_be16(ip + IPV4_LENGTH, recipe->len);
	put_be16(ip + IPV4_ID, recipe->id);
	put_be16(ip + IPV4_FRAGMENT, (recipe->dont_fragment ? IPV4_DONT_FRAGMENT : 0) |
					     (recipe->more_fragments ? IPV4_MORE : 0) |
					     recipe->fragment_offset / 8);
	ip[IPV4_TTL] = recipe->ttl;
	ip[IPV4_PROTOCOL] = recipe->protocol;
	memcpy(ip + IPV4_SRC, ip_addr_wire(&key->source), 4);
	memcpy(ip + IPV4_DST, ip_addr_wire(&key->group), 4);
	if (recipe->options)
		put_be32(ip + IPV4_HEADER_LEN, 0x94040000);
	mend_ipv4_checksum(packet);
	return IPV4_HEADER_LEN + 4 * (size_t)recipe->options;
}

static size_t
write_ipv6(struct bytes *packet, const struct recipe *recipe, const struct session_key *key)
{
	uint8_t *ip = packet->data;
	uint8_t *next = ip + IPV6_NEXT;
	uint8_t *at = ip + IPV6_HEADER_LEN;

	ip[0] = 0x60;
	put_be16(ip + IPV6_LENGTH, recipe->len - IPV6_HEADER_LEN);
	ip[IPV6_HOP_LIMIT] = recipe->ttl;
	memcpy(ip + IPV6_SRC, key, sizeof(*key));
	if (recipe->options || recipe->tagged) {
		*next = IPPROTO_HOPOPTS;
		next = at;
		put_be16(at + 2, recipe->tagged ? TAG_OPTION_START : 0x0502);
		put_be32(at + 4, recipe->tagged ? recipe->id : IPV6_PADN << 8);
		at += 8;
	}
	if (recipe->more_fragments || recipe->fragment_offset != 0) {
		*next = IPPROTO_FRAGMENT;
		next = at;
		put_be16(at + 2, recipe->fragment_offset | recipe->more_fragments);
		put_be32(at + 4, recipe->id);
		at += 8;
	}
	*next = recipe->protocol;
	return (size_t)(at - ip);
}

struct bytes
make_packet(struct recipe recipe)
{
	struct session_key key = key_of(recipe);
	struct bytes packet = {0};
	uint8_t *udp = packet.data;
	size_t len;
	uint32_t sum;

	recipe.len = OR(recipe.len, 100) + (recipe.tagged ? TAG_LEN : 0);
	recipe.ttl = OR(recipe.ttl, 32);
	recipe.protocol = OR(recipe.protocol, IPPROTO_UDP);
	packet.len = recipe.len;
	udp += recipe.family == IP_V4 ? write_ipv4(&packet, &recipe, &key)
				      : write_ipv6(&packet, &recipe, &key);
	len = packet.len - (size_t)(udp - packet.data);
	for (size_t i = UDP_HEADER_LEN; i < len; i++)
		udp[i] = (uint8_t)(i * 7);
	put_be32(packet.data + packet.len - 4, recipe.serial);
	put_be16(udp, 4000);
	put_be16(udp + UDP_DST_PORT, OR(recipe.udp_port, 5000));
	put_be16(udp + UDP_LENGTH, (uint16_t)len);
	sum = checksum_pseudo(&key.source, &key.group, IPPROTO_UDP, len);
	put_be16(udp + UDP_CHECKSUM, OR(checksum_finish(checksum_add(sum, udp, len)), UINT16_MAX));
	return packet;
}

uint32_t
serial_of(const struct bytes *packet)
{
	return get_be32(packet->data + packet->len - 4);
}

void
assert_delivered(const struct bytes *got, const struct bytes *sent, unsigned int hops)
{
	struct bytes expected = *sent;

	if (sent->data[0] >> 4 == 4) {
		expected.data[IPV4_TTL] -= hops;
		memcpy(expected.data + IPV4_ID, got->data + IPV4_ID, 2);
		mend_ipv4_checksum(&expected);
	} else {
		expected.data[IPV6_HOP_LIMIT] -= hops;
	}
	assert_int_equal(got->len, sent->len);
	assert_memory_equal(got->data, expected.data, sent->len);
}

struct prefix_list
one_prefix(struct ip_prefix *room, const char *text)
{
	assert_int_equal(ip_prefix_parse(room, text), 0);
	return (struct prefix_list){room, 1};
}

struct forward_policy
usual_policy(void)
{
	static struct ip_prefix subnets[2];
	struct forward_policy policy = {0};

	one_prefix(&subnets[0], "10.0.0.0/8");
	one_prefix(&subnets[1], "fd00::/16");
	for (unsigned int port = 0; port < PORTS; port++)
		policy.ports[port] = (struct forward_port){
			.up = true,
			.role = port < RADIO ? PORT_HOST : PORT_MESH,
			.medium = port == WIRE ? MEDIUM_WIRED : MEDIUM_RADIO,
			.link = (uint8_t)port,
			.mtu = 1500,
			.mac = {2, 0, 0, 0, 1, (uint8_t)port},
			.designated = {true, true},
			.sources = {subnets, 2},
		};
	return policy;
}

uint64_t
next_random(void)
{
	static uint64_t state = 88172645463325252;

	state ^= state << 13;
	state ^= state >> 7;
	state ^= state << 17;
	return state;
}
