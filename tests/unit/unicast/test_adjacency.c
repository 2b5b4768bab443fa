/* SPDX-License-Identifier: BSD-3-Clause */

/* The cache of hosts, and the messages that feed it. */

#include <netinet/icmp6.h>
#include <stdlib.h>

#include "control/adjacency/adjacency.h"
#include "tests/unit/unit.h"

#define ARP_LEN 28
#define ND_LEN 32
#define OVERRIDE 0x20

struct rig {
	struct control control;
	struct forward_policy policy;
	struct ip_prefix addresses[IP_FAMILIES];
	struct adjacency *adjacency;
	bool wanted;
	unsigned int changes;
	unsigned int sent;
	struct ip_addr last_dst;
	uint8_t last[ND_LEN];
};

static const uint8_t host_mac[MAC_LEN] = {2, 0, 0, 0, 0, 7};

static uint32_t
draw(void *context)
{
	(void)context;
	return 1;
}

static void
record(void *context, unsigned int port, const uint8_t dst_mac[MAC_LEN], const uint8_t *message,
       size_t len)
{
	struct rig *rig = context;

	(void)port;
	(void)dst_mac;
	assert_true(len <= sizeof(rig->last));
	memcpy(rig->last, message, len);
	rig->sent++;
}

static void
record_datagram(void *context, unsigned int port, const uint8_t *dst_mac,
		const struct datagram *datagram)
{
	(void)dst_mac;
	((struct rig *)context)->last_dst = datagram->dst;
	record(context, port, host_mac, datagram->payload, datagram->len);
}

static bool
is_wanted(void *context, const struct ip_addr *addr)
{
	(void)addr;
	return ((struct rig *)context)->wanted;
}

static void
changed(void *context, const struct ip_addr *addr)
{
	(void)addr;
	((struct rig *)context)->changes++;
}

static int
set_up(void **state)
{
	struct rig *rig = calloc(1, sizeof(*rig));

	assert_non_null(rig);
	rig->control.env = (struct control_env){
		.context = rig, .random = draw, .send = record_datagram, .send_arp = record};
	rig->control.ports[0].addr[IP_V6] = addr_of("fe80::1");
	rig->addresses[IP_V4] = (struct ip_prefix){addr_of("10.0.0.1"), 24};
	rig->addresses[IP_V6] = (struct ip_prefix){addr_of("fd00::1"), 64};
	rig->policy.ports[0] = (struct forward_port){
		.up = true,
		.role = PORT_HOST,
		.mac = {2, 0, 0, 0, 0, 1},
		.addresses = {rig->addresses, IP_FAMILIES},
	};
	rig->wanted = true;
	rig->adjacency = adjacency_create(&rig->control,
					  &(struct adjacency_listener){rig, is_wanted, changed});
	adjacency_set_limit(rig->adjacency, 2);
	adjacency_set_policy(rig->adjacency, &rig->policy);
	*state = rig;
	return 0;
}

static int
tear_down(void **state)
{
	adjacency_destroy(((struct rig *)*state)->adjacency);
	free(*state);
	return 0;
}

static void
pass_seconds(struct rig *rig, unsigned int seconds)
{
	while (seconds-- > 0)
		control_run(&rig->control, rig->control.now + USEC_PER_SEC, UINT32_MAX);
}

static const struct host_view *
resolve(struct rig *rig, const char *text)
{
	struct ip_addr addr = addr_of(text);

	return adjacency_resolve(rig->adjacency, &addr);
}

/* From 10.0.0.`sender`, about our address. */
static void
hear_arp(struct rig *rig, uint8_t operation, uint8_t sender, size_t len)
{
	const uint8_t message[ARP_LEN] = {0, 1, 8, 0,  6, 4, 0,	     operation, 2, 0, 0,
					  0, 0, 7, 10, 0, 0, sender, [24] = 10, 0, 0, 1};

	adjacency_receive(rig->adjacency, 0, host_mac, message, len,
			  (struct unicast_cause){.verdict = VERDICT_CONTROL, .is_arp = true});
}

struct nd {
	uint8_t type;
	const char *src;
	const char *dst;
	const char *target;
	uint8_t hop_limit;
	uint8_t flags;
	uint8_t option[8];
};

static void
hear_nd(struct rig *rig, const struct nd *nd)
{
	uint8_t message[ND_LEN] = {nd->type, [4] = nd->flags};
	const struct datagram datagram = {addr_of(nd->src), addr_of(nd->dst),	IPPROTO_ICMPV6,
					  nd->hop_limit,    .payload = message, .len = ND_LEN};
	uint8_t packet[DATAGRAM_MAX_HEADERS + ND_LEN];
	struct ip_addr target = addr_of(nd->target);

	memcpy(message + 8, &target, sizeof(target));
	memcpy(message + 24, nd->option, sizeof(nd->option));
	adjacency_receive(rig->adjacency, 0, host_mac, packet,
			  (size_t)datagram_write(&datagram, packet, sizeof(packet)),
			  (struct unicast_cause){.verdict = VERDICT_CONTROL});
}

static void
a_host_is_sought_checked_lost_and_forgotten(void **state)
{
	static const uint8_t request[ARP_LEN] = {0, 1, 8, 0,  6, 4, 0, 1,	  2, 0, 0,
						 0, 0, 1, 10, 0, 0, 1, [24] = 10, 0, 0, 7};
	struct rig *rig = *state;

	hear_arp(rig, 2, 7, ARP_LEN);
	assert_null(resolve(rig, "10.0.1.7"));
	assert_null(resolve(rig, "10.0.0.7"));
	assert_null(resolve(rig, "10.0.0.7"));
	assert_int_equal(rig->sent, 1);
	assert_memory_equal(rig->last, request, ARP_LEN);
	hear_arp(rig, 2, 7, ARP_LEN - 1);
	assert_int_equal(rig->changes, 0);
	hear_arp(rig, 2, 7, ARP_LEN);
	assert_memory_equal(resolve(rig, "10.0.0.7")->mac, host_mac, MAC_LEN);

	pass_seconds(rig, 17);
	assert_int_equal(rig->sent, 4);
	assert_non_null(resolve(rig, "10.0.0.7"));
	pass_seconds(rig, 1);
	assert_null(resolve(rig, "10.0.0.7"));
	assert_int_equal(rig->changes, 2);
	rig->wanted = false;
	pass_seconds(rig, 1);
	assert_int_equal(timer_next(&rig->control.timers), TIME_NEVER);
}

static void
a_scan_displaces_only_hosts_that_never_answered(void **state)
{
	struct rig *rig = *state;

	resolve(rig, "10.0.0.7");
	hear_arp(rig, 2, 7, ARP_LEN);
	resolve(rig, "10.0.0.8");
	resolve(rig, "10.0.0.9");
	hear_arp(rig, 2, 8, ARP_LEN);
	hear_arp(rig, 2, 9, ARP_LEN);
	assert_null(resolve(rig, "10.0.0.8"));
	assert_non_null(resolve(rig, "10.0.0.7"));
	assert_non_null(resolve(rig, "10.0.0.9"));
	assert_int_equal(adjacency_counters(rig->adjacency)[ADJACENCY_LIMIT], 2);

	rig->policy.ports[0].up = false;
	adjacency_set_policy(rig->adjacency, &rig->policy);
	assert_null(resolve(rig, "10.0.0.7"));
}

static void
only_a_valid_advertisement_that_overrides_moves_a_host(void **state)
{
	struct nd advert = {
		ND_NEIGHBOR_ADVERT, "fd00::7", "fe80::1",
		"fd00::7",	    254,       .option = {ND_OPT_TARGET_LINKADDR, 1, 4}};
	struct rig *rig = *state;

	resolve(rig, "fd00::7");
	assert_string_equal(ip_addr_text(&rig->last_dst).s, "ff02::1:ff00:7");
	hear_nd(rig, &advert);
	advert.hop_limit = 255;
	advert.option[1] = 0;
	hear_nd(rig, &advert);
	assert_int_equal(adjacency_counters(rig->adjacency)[ADJACENCY_INVALID], 2);
	assert_null(resolve(rig, "fd00::7"));

	advert.option[1] = 1;
	hear_nd(rig, &advert);
	advert.option[2] = 6;
	hear_nd(rig, &advert);
	assert_int_equal(resolve(rig, "fd00::7")->mac[0], 4);
	advert.flags = OVERRIDE;
	hear_nd(rig, &advert);
	assert_int_equal(resolve(rig, "fd00::7")->mac[0], 6);
}

static void
our_addresses_are_defended_unless_the_kernel_has_them(void **state)
{
	const struct nd check = {ND_NEIGHBOR_SOLICIT, "::", "ff02::1:ff00:1",
				 "fd00::1",	      255,  .option = {14, 1}};
	struct rig *rig = *state;

	hear_arp(rig, 1, 7, ARP_LEN);
	hear_nd(rig, &check);
	assert_int_equal(rig->sent, 2);
	assert_string_equal(ip_addr_text(&rig->last_dst).s, "ff02::1");
	assert_int_equal(rig->last[4], 0x80 | OVERRIDE);

	rig->policy.ports[0].kernel = KERNEL_BESIDE;
	rig->policy.kernel_addresses = rig->policy.ports[0].addresses;
	hear_arp(rig, 1, 7, ARP_LEN);
	hear_nd(rig, &check);
	assert_int_equal(rig->sent, 2);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int
main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_host_is_sought_checked_lost_and_forgotten),
		TEST(a_scan_displaces_only_hosts_that_never_answered),
		TEST(only_a_valid_advertisement_that_overrides_moves_a_host),
		TEST(our_addresses_are_defended_unless_the_kernel_has_them),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
