/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is a series of ARP, discovery and ICMP messages, and of packets that are owed an
 * error, each after a byte for its kind. Whatever the router sends in answer must be well-formed.
 */

#include <netinet/in.h>

#include "control/adjacency/adjacency.h"
#include "lib/forward/unicast.h"
#include "tests/fuzz/fuzz.h"
#include "tests/unit/rfc5444/hex.h"

#define MTU 1500

enum kind {
	ARP,
	ICMP,
	ICMPV6,
	WHOLE_PACKET,
	KINDS,
};

static const uint8_t host_mac[MAC_LEN] = {4};

static uint32_t
draw(void *context)
{
	(void)context;
	return 1;
}

static void
check_datagram(void *context, unsigned int port, const uint8_t *dst_mac,
	       const struct datagram *datagram)
{
	uint8_t packet[MTU];
	struct datagram copy;
	int len = datagram_write(datagram, packet, sizeof(packet));

	(void)context;
	assert_int_equal(port, 0);
	assert_true(dst_mac != NULL ? (dst_mac[0] & 1) == 0 : ip_addr_is_multicast(&datagram->dst));
	assert_true(len > 0);
	assert_int_equal(datagram_read(&copy, packet, (size_t)len), 0);
}

static void
check_arp(void *context, unsigned int port, const uint8_t dst_mac[MAC_LEN], const uint8_t *message,
	  size_t len)
{
	const struct forward_policy *policy = context;

	(void)dst_mac;
	assert_int_equal(len, 28);
	assert_memory_equal(message + 8, policy->ports[port].mac, MAC_LEN);
	assert_memory_equal(message + 14, ip_addr_wire(&policy->ports[port].addresses.items->addr),
			    4);
}

static bool
never_wanted(void *context, const struct ip_addr *addr)
{
	(void)context;
	(void)addr;
	return false;
}

static void
check_change(void *context, const struct ip_addr *addr)
{
	(void)context;
	assert_int_equal(addr->bytes[15], 7);
}

/* As a worker treats a packet whose TTL has run out. */
static bool
is_owed_error(uint8_t *bytes, size_t len)
{
	struct session_key subject;
	struct packet packet;

	if (packet_parse(&packet, bytes, len, len) != DROP_NOT_MULTICAST)
		return false;
	return !unicast_error_subject(&packet, &subject) &&
	       unicast_owes_error(&packet, DROP_TTL_EXPIRED);
}

static void
receive(struct adjacency *adjacency, enum kind kind, struct input message)
{
	const struct datagram datagram = {
		.src = addr_of(kind == ICMP ? "10.0.0.7" : "fd00::7"),
		.dst = addr_of(kind == ICMP ? "10.0.0.1" : "fd00::1"),
		.protocol = kind == ICMP ? IPPROTO_ICMP : IPPROTO_ICMPV6,
		.ttl = UINT8_MAX,
		.payload = message.at,
		.len = message.len,
	};
	const struct unicast_cause cause = {
		.verdict = kind == WHOLE_PACKET ? DROP_TTL_EXPIRED : VERDICT_CONTROL,
		.is_arp = kind == ARP,
	};
	uint8_t packet[MTU];
	uint8_t *copy;

	/* This also puts the checksum right. */
	if (kind == ICMP || kind == ICMPV6)
		message = (struct input){packet, (size_t)datagram_write(&datagram, packet, MTU)};
	copy = exact_copy(message.at, message.len);
	if (kind != WHOLE_PACKET || is_owed_error(copy, message.len))
		adjacency_receive(adjacency, 0, host_mac, copy, message.len, cause);
	free(copy);
}

void
fuzz_one(struct input input)
{
	struct ip_prefix own[] = {{addr_of("10.0.0.1"), 24}, {addr_of("fd00::1"), 64}};
	const struct ip_addr hosts[] = {addr_of("10.0.0.7"), addr_of("fd00::7")};
	struct forward_policy policy = {
		.ports[0] = {.up = true,
			     .role = PORT_HOST,
			     .mtu = MTU,
			     .mac = {2},
			     .addresses = {own, ARRAY_SIZE(own)}},
	};
	struct control control = {
		.env = {.context = &policy,
			.random = draw,
			.send = check_datagram,
			.send_arp = check_arp},
		.ports[0].addr[IP_V6] = addr_of("fe80::1"),
	};
	const struct adjacency_listener listener = {NULL, never_wanted, check_change};
	struct adjacency *adjacency = adjacency_create(&control, &listener);

	adjacency_set_limit(adjacency, ARRAY_SIZE(hosts));
	adjacency_set_policy(adjacency, &policy);
	for (size_t i = 0; i < ARRAY_SIZE(hosts); i++)
		adjacency_resolve(adjacency, &hosts[i]);
	while (input.len > 0) {
		enum kind kind = take_byte(&input) % KINDS;

		receive(adjacency, kind, take_part(&input));
	}
	assert_int_equal(control_run(&control, 60 * USEC_PER_SEC, UINT32_MAX), TIME_NEVER);
	adjacency_destroy(adjacency);
}

#define OURS "fd000000000000000000000000000001"
#define HOST "fd000000000000000000000000000007"

void
fuzz_seeds(void)
{
	static const char *const series[] = {
		"001c 00010800 06040001 040000000000 0a000007 000000000000 0a000001",
		"0108 08000000 00010001  0208 80000000 00010001",
		"0220 87000000 00000000" OURS "0101 040000000000",
		"0220 88000000 60000000" HOST "0201 040000000000",
		"0330 60000000 00083a01" HOST OURS "80000000 00010001",
	};

	for (size_t i = 0; i < ARRAY_SIZE(series); i++) {
		struct bytes bytes = from_hex(series[i]);

		fuzz_seed(bytes.at, bytes.len);
	}
}
