/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is a series of IGMP and MLD messages for one router, each after a byte for its origin
 * and one for the time that passes. The tables stay within their limits, and empty in the end.
 */

#include <netinet/in.h>

#include "control/membership/inspect.h"
#include "tests/fuzz/fuzz.h"
#include "tests/mesh/mesh.h"
#include "tests/unit/rfc5444/hex.h"

#define MAX_GROUPS 3
#define MAX_SOURCES 6
/* Longer than any interval that another querier can impose. */
#define MONTH (USEC_PER_SEC * 3600 * 24 * 30)

enum origin {
	OVER_IPV6 = 1 << 0,
	FROM_LOW_ADDRESS = 1 << 1, /* which wins elections */
	ON_MESH_PORT = 1 << 2,
};

struct census {
	const struct membership *membership;
	unsigned int groups;
	unsigned int link_local; /* which have a limit of their own */
	unsigned int sources;
};

static void
count_source(void *context, const struct member_source_view *source)
{
	(void)source;
	((struct census *)context)->sources++;
}

static void
count_member(void *context, const struct member_view *member)
{
	struct census *census = context;
	unsigned int before = census->sources;

	assert_true(ip_addr_is_multicast(&member->group));
	census->groups++;
	census->link_local += !ip_addr_is_routable_group(&member->group);
	membership_visit_sources(census->membership, member, count_source, census);
	assert_int_equal(census->sources - before, member->source_count);
}

static struct census
take_census(const struct node *node)
{
	struct census census = {.membership = node->router->membership};

	membership_visit_members(census.membership, HOST_PORT, count_member, &census);
	return census;
}

/* Timers that are due by then fire late, as they may in a daemon. */
static void
skip_time(struct node *node, usec_t duration)
{
	node->mesh->clock.now += duration;
	node_run(node);
}

static void
receive(struct node *node, uint8_t origin, struct input message)
{
	static const char *const senders[] = {"10.0.0.9", "fe80::9", "9.0.0.9", "fe80::0:0"};
	const struct datagram datagram = {
		.src = addr_of(senders[origin & (OVER_IPV6 | FROM_LOW_ADDRESS)]),
		.dst = addr_of(origin & OVER_IPV6 ? "ff02::1" : "224.0.0.1"),
		.protocol = origin & OVER_IPV6 ? IPPROTO_ICMPV6 : IPPROTO_IGMP,
		.ttl = 1,
		.router_alert = true,
		.payload = message.at,
		.len = message.len,
	};
	uint8_t packet[DATAGRAM_MAX_HEADERS + UINT8_MAX];
	/* This also puts the checksum right. */
	size_t len = (size_t)datagram_write(&datagram, packet, sizeof(packet));
	uint8_t *copy = exact_copy(packet, len);

	router_receive(node_router(node), origin & ON_MESH_PORT ? RADIO_PORT : HOST_PORT,
		       (const uint8_t[MAC_LEN]){2}, copy, len);
	free(copy);
}

static void
configure(struct node *node)
{
	struct membership *membership = node->router->membership;
	struct membership_port_config port;
	struct membership_config config;

	membership_config_defaults(&config);
	config.max_groups_per_port = MAX_GROUPS;
	config.max_sources_per_port = MAX_SOURCES;
	membership_configure(membership, &config);
	membership_port_config_defaults(&port);
	membership_port_changed(membership, HOST_PORT, &port);
}

void
fuzz_one(struct input input)
{
	struct mesh *mesh = mesh_create(1, 1, NULL);
	struct node *node = mesh->nodes[0];

	configure(node);
	while (input.len > 0) {
		uint8_t origin = take_byte(&input);
		unsigned int pause = take_byte(&input);
		struct census census;

		skip_time(node, MS(5) * pause * pause);
		receive(node, origin, take_part(&input));
		census = take_census(node);
		assert_true(census.groups - census.link_local <= MAX_GROUPS);
		assert_true(census.link_local <= MAX_GROUPS && census.sources <= MAX_SOURCES);
	}
	skip_time(node, MONTH);
	assert_int_equal(take_census(node).groups, 0);
	mesh_destroy(mesh);
}

#define GROUP6 "ff0e0000000000000000000000000001"
#define SOURCE6 "20010db8000000000000000000000001"

void
fuzz_seeds(void)
{
	static const char *const series[] = {
		"000008 16000000 ef010001  000408 17000000 ef010001  000008 12000000 ef010002",
		"000014 22000000 00000001 01000001 ef010001 0a000002"
		"000414 22000000 00000001 04000001 ef010001 0a000003"
		"020410 11640000 ef010001 027d0001 0a000002",
		"010018 83000000 00000000" GROUP6 "010418 84000000 00000000" GROUP6,
		"01002c 8f000000 00000001 05000001" GROUP6 SOURCE6 "03042c 82000000 03e80000" GROUP6
		"027d0001" SOURCE6,
		"020008 30140000 007d0002  000104 31000000  020104 32000000",
		"030008 97140000 007d0002  010104 98000000  030104 99000000",
	};

	for (size_t i = 0; i < ARRAY_SIZE(series); i++) {
		struct bytes bytes = from_hex(series[i]);

		fuzz_seed(bytes.at, bytes.len);
	}
}
