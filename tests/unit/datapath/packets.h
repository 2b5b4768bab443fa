/* SPDX-License-Identifier: BSD-3-Clause */

/* Builds IP packets and policies for the tests, and checks what comes out. No DPDK. */

#ifndef TESTS_UNIT_DATAPATH_PACKETS_H
#define TESTS_UNIT_DATAPATH_PACKETS_H

#include "lib/forward/forward.h"
#include "tests/unit/unit.h"

#define LARGEST_PACKET 9216
#define SECOND 1000000

/* The ports of usual_policy(), each on the link with its number. */
enum {
	LAN,
	OTHER_LAN,
	RADIO,
	WIRE,
	PORTS
};

/* What is left out gets a usual value. */
struct recipe {
	enum ip_family family;
	const char *source;
	const char *group;
	uint16_t session; /* added to the group */
	uint8_t ttl;
	uint8_t protocol;
	uint16_t udp_port;
	uint16_t len;	 /* of the whole packet */
	uint32_t serial; /* in the payload */
	uint16_t id;
	bool dont_fragment;
	bool options; /* Router Alert, in IPv6 in a hop-by-hop header */
	bool tagged;  /* with `id` in an SMF_DPD option, which adds to `len` */
	bool more_fragments;
	uint16_t fragment_offset; /* in bytes */
};

struct bytes {
	size_t len;
	uint8_t data[LARGEST_PACKET];
};

struct bytes make_packet(struct recipe recipe);
struct session_key key_of(struct recipe recipe);
/* For tests that change a header. */
void mend_ipv4_checksum(struct bytes *packet);

struct forward_policy usual_policy(void);
struct prefix_list one_prefix(struct ip_prefix *room, const char *text);

uint32_t serial_of(const struct bytes *packet);
/* It is what was sent but for the TTL, lower by `hops`, and the IPv4 ID. */
void assert_delivered(const struct bytes *got, const struct bytes *sent, unsigned int hops);

/* Repeatable. */
uint64_t next_random(void);

#endif
