/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is a few settings and an IP packet, which is classified, judged and rewritten. The
 * quick tests agree with the parser, what leaves is sound, and the mesh's copy is a duplicate.
 */

#include <stdlib.h>

#include "lib/packet/bytes.h"
#include "lib/packet/datagram.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/datapath/packets.h"

#define SETTINGS 2 /* these flags, and the MTU of WIRE */

enum setting {
	FROM_MESH = 1 << 0,
	MEND_HEADER = 1 << 1, /* the length, and the IPv4 checksum */
	SPLIT = 1 << 2,	      /* only half of it is in the first buffer */
};

static void
mend_header(struct bytes *bytes)
{
	if (bytes->data[0] >> 4 == 4) {
		put_be16(bytes->data + IPV4_LENGTH, (uint16_t)bytes->len);
		mend_ipv4_checksum(bytes);
	} else {
		put_be16(bytes->data + IPV6_LENGTH, (uint16_t)(bytes->len - IPV6_HEADER_LEN));
	}
}

static void
assert_parses_as(const struct packet *plain, size_t len)
{
	struct packet parsed;

	assert_int_equal(packet_parse(&parsed, plain->ip, len, len), VERDICT_FORWARD);
	assert_true(parsed.len == plain->len && parsed.header_len == plain->header_len);
	assert_true(parsed.transport == plain->transport && parsed.tag == plain->tag);
	assert_true(parsed.protocol == plain->protocol && parsed.flags == plain->flags);
}

static void
check_quick_tests(struct bytes *bytes)
{
	struct packet plain = {0};
	long len = (long)bytes->len;

	if (ipv4_is_plain(bytes->data, len))
		plain = packet_plain_ipv4(bytes->data);
	else if (ipv6_is_plain(bytes->data, len, false))
		plain = packet_plain_ipv6(bytes->data, false);
	else if (ipv6_is_plain(bytes->data, len, true))
		plain = packet_plain_ipv6(bytes->data, true);
	if (plain.ip != NULL)
		assert_parses_as(&plain, bytes->len);
}

static void
check_copy(const struct packet *packet, const struct forward_outputs *outputs, unsigned int port,
	   unsigned int mtu, unsigned int ttl)
{
	uint8_t *buffer = malloc(packet->len + TAG_LEN);
	size_t len = forward_copy(packet, outputs, port, buffer);
	size_t payload = packet->len - packet->header_len;
	struct packet copy;

	assert_int_equal(packet_parse(&copy, buffer, len, len), VERDICT_FORWARD);
	assert_int_equal(copy.len, len);
	assert_true(len <= mtu || (outputs->fragment & PORT_BIT(port)));
	assert_int_equal(packet_ttl(&copy), ttl);
	assert_memory_equal(packet_addresses(&copy), packet_addresses(packet),
			    2 * ip_family_len(packet_family(packet)));
	assert_int_equal(memcmp(buffer + len - payload, packet->ip + packet->header_len, payload),
			 0);
	free(buffer);
}

static void
forward(const struct packet *packet, uint8_t flags, uint16_t mtu)
{
	const unsigned int in = flags & FROM_MESH ? RADIO : LAN;
	const struct session_rule rule = {
		.mesh_out = PORT_BIT(RADIO) | PORT_BIT(WIRE),
		.host_out = PORT_BIT(OTHER_LAN),
		.ingress = in == LAN ? LAN : PORT_NONE,
	};
	const unsigned int ttl = packet_ttl(packet) - 1U;
	struct forward_policy policy = usual_policy();
	struct forward_outputs outputs;
	struct dpd_flow flow;
	struct dpd dpd;
	unsigned int port;

	policy.ports[WIRE].mtu = mtu;
	assert_int_equal(dpd_init(&dpd, 4, 1), 0);
	dpd_flow_init(&flow, 1);
	dpd_set_time(&dpd, SECOND);
	if (forward_packet(&policy, in, packet, &rule, &flow, &dpd, &outputs) == VERDICT_FORWARD &&
	    !(flags & SPLIT)) {
		PORTSET_FOREACH(port, outputs.ports)
			check_copy(packet, &outputs, port, policy.ports[port].mtu, ttl);
		if (in == RADIO && ttl > 1)
			assert_int_equal(
				forward_packet(&policy, WIRE, packet, &rule, &flow, &dpd, &outputs),
				DROP_DUPLICATE);
	}
	dpd_free(&dpd);
}

void
fuzz_one(struct input input)
{
	static struct bytes bytes;
	uint8_t flags = take_byte(&input);
	uint16_t mtu = take_byte(&input);
	size_t readable = flags & SPLIT ? input.len / 2 : input.len;
	struct datagram datagram;
	struct packet packet;
	uint8_t *ip;

	if (readable == 0 || input.len > sizeof(bytes.data))
		return;
	memset(bytes.data, 0, UINT8_MAX);
	memcpy(bytes.data, input.at, input.len);
	bytes.len = input.len;
	if (flags & MEND_HEADER)
		mend_header(&bytes);
	check_quick_tests(&bytes);

	ip = memcpy(malloc(readable), bytes.data, readable);
	if (datagram_read(&datagram, ip, readable) == 0)
		assert_true(datagram.payload + datagram.len <= ip + readable);
	if (packet_parse(&packet, ip, readable, bytes.len) == VERDICT_FORWARD) {
		assert_true(packet.len <= bytes.len && packet.readable <= readable);
		packet_checksum_unfinished(&packet);
		forward(&packet, flags, mtu);
	}
	free(ip);
}

static void
seed(struct recipe recipe, uint8_t flags)
{
	struct bytes packet = make_packet(recipe);
	uint8_t bytes[SETTINGS + sizeof(packet.data)] = {flags, 104};

	memcpy(bytes + SETTINGS, packet.data, packet.len);
	fuzz_seed(bytes, SETTINGS + packet.len);
}

void
fuzz_seeds(void)
{
	static const struct recipe recipes[] = {
		{.family = IP_V4},
		{.family = IP_V4, .options = true, .dont_fragment = true},
		{.family = IP_V4, .more_fragments = true},
		{.family = IP_V4, .group = "224.0.0.109", .udp_port = 269},
		{.family = IP_V6},
		{.family = IP_V6, .tagged = true},
		{.family = IP_V6, .options = true},
		{.family = IP_V6, .more_fragments = true},
		{.family = IP_V6, .group = "ff02::6d", .udp_port = 269},
	};

	for (size_t i = 0; i < ARRAY_SIZE(recipes); i++) {
		seed(recipes[i], MEND_HEADER);
		seed(recipes[i], MEND_HEADER | FROM_MESH);
	}
}
