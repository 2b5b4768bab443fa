/* SPDX-License-Identifier: BSD-3-Clause */

/* The routers, the clock and the wire between them. */

#include "tests/unit/membership/bench.h"

#include <sys/param.h>

#define LATENCY MS(1)

struct bench bench;

static uint32_t
next_random(void *context)
{
	(void)context;
	bench.random ^= bench.random << 13;
	bench.random ^= bench.random >> 17;
	bench.random ^= bench.random << 5;
	return bench.random;
}

static void
record_sent(void *context, unsigned int port, const uint8_t *dst_mac,
	    const struct datagram *datagram)
{
	struct sent *sent = &bench.sent[bench.sent_count];
	enum membership_counter fault;
	int len;

	assert_int_equal(port, LAN_PORT);
	assert_null(dst_mac);
	if (ip_addr_family(&datagram->dst) != bench.family)
		return;
	assert_in_range(bench.sent_count++, 0, MAX_SENT - 1);
	sent->at = bench.now;
	sent->from = context;
	len = datagram_write(datagram, sent->packet, sizeof(sent->packet));
	assert_in_range(len, 1, bench.family == IP_V4 ? 576 : 1280);
	assert_int_equal(datagram_read(&sent->datagram, sent->packet, (size_t)len), 0);
	assert_true(message_decode(&sent->message, &sent->datagram, &fault));
}

static void
count_warning(void *context, enum control_log_level level, const char *kind, const char *line)
{
	(void)context, (void)kind, (void)line;
	bench.warnings += level == CONTROL_WARNING;
}

static bool
delivers(const struct node *node, char source, unsigned int group)
{
	struct session_key key = key_of(source, group);

	return membership_ports(node->membership, &key) == PORT_BIT(LAN_PORT);
}

const char *
delivered(const struct node *node, unsigned int group)
{
	static char letters[sizeof(SOURCES)];
	size_t count = 0;

	for (const char *source = SOURCES; *source != '\0'; source++) {
		if (delivers(node, *source, group))
			letters[count++] = *source;
	}
	letters[count] = '\0';
	return letters;
}

static void
group_changed(void *context, const struct ip_addr *group)
{
	struct node *node = context;
	struct ip_addr first = group_addr(1);

	assert_true(ip_addr_is_routable_group(group));
	for (size_t i = 0; i < ARRAY_SIZE(node->delivers) && ip_addr_equal(group, &first); i++)
		node->delivers[i] = delivers(node, SOURCES[i], 1);
}

static void
designation_changed(void *context, unsigned int port, enum ip_family family)
{
	struct node *node = context;

	if (family == bench.family)
		node->designated = membership_is_designated(node->membership, port, family);
}

static void
check_listeners(void)
{
	unsigned int designated = 0;

	for (const struct node *node = bench.nodes; node < bench.nodes + ROUTERS; node++) {
		if (node->membership == NULL)
			continue;
		assert_int_equal(
			node->designated,
			membership_is_designated(node->membership, LAN_PORT, bench.family));
		for (size_t i = 0; i < ARRAY_SIZE(node->delivers); i++)
			assert_int_equal(node->delivers[i], delivers(node, SOURCES[i], 1));
		designated += node->designated;
	}
	bench.most_designated = MAX(bench.most_designated, designated);
}

static void
deliver(const struct node *from, const struct datagram *datagram)
{
	for (struct node *node = bench.nodes; node < bench.nodes + ROUTERS; node++) {
		if (node != from && node->membership != NULL && !node->cut_off)
			membership_receive(node->membership, LAN_PORT, datagram);
	}
	check_listeners();
}

void
hear(const struct datagram *datagram)
{
	deliver(NULL, datagram);
}

static usec_t
next_arrival(void)
{
	if (bench.delivered_count == bench.sent_count)
		return TIME_NEVER;
	return bench.sent[bench.delivered_count].at + LATENCY;
}

static usec_t
next_event(void)
{
	usec_t next = next_arrival();

	for (const struct node *node = bench.nodes; node < bench.nodes + ROUTERS; node++)
		next = MIN(next, timer_next(&node->control.timers));
	return next;
}

void
advance(usec_t time)
{
	usec_t end = bench.now + time;

	do {
		bench.now = MIN(end, next_event());
		for (struct node *node = bench.nodes; node < bench.nodes + ROUTERS; node++)
			control_run(&node->control, bench.now, UINT32_MAX);
		check_listeners();
		while (next_arrival() <= bench.now) {
			const struct sent *sent = &bench.sent[bench.delivered_count++];

			if (!sent->from->cut_off)
				deliver(sent->from, &sent->datagram);
		}
	} while (bench.now < end || next_event() <= end);
}

void
forget_sent(void)
{
	bench.sent_count = 0;
	bench.delivered_count = 0;
}

struct control_port *
port_of(struct node *node)
{
	return &node->control.ports[LAN_PORT];
}

void
port_changed(struct node *node)
{
	membership_port_changed(node->membership, LAN_PORT, &node->port_config);
	check_listeners();
}

struct node *
start(unsigned int index)
{
	struct node *node = &bench.nodes[index];
	const struct membership_listener listener = {node, group_changed, designation_changed};

	node->membership = membership_create(&node->control, &node->config, &listener);
	assert_non_null(node->membership);
	port_changed(node);
	return node;
}

struct node *
start_serving(void)
{
	struct node *node = start(0);

	advance(SEC(5));
	forget_sent();
	return node;
}

void
crash(struct node *node)
{
	membership_destroy(node->membership);
	assert_true(timer_next(&node->control.timers) == TIME_NEVER);
	node->membership = NULL;
	node->designated = false;
	memset(node->delivers, 0, sizeof(node->delivers));
}

int
bench_setup(void **state)
{
	(void)state;
	forget_sent();
	bench.now = SEC(1000);
	bench.random = 1;
	bench.most_designated = 0;
	bench.warnings = 0;
	for (unsigned int i = 0; i < ROUTERS; i++) {
		struct node *node = &bench.nodes[i];

		*node = (struct node){.control.now = bench.now};
		node->control.env = (struct control_env){.context = node,
							 .random = next_random,
							 .send = record_sent,
							 .log = count_warning};
		*port_of(node) = (struct control_port){
			.name = "lan0", .role = PORT_HOST, .up = true, .mtu = 1500};
		port_of(node)->addr[bench.family] = lan_addr(10 + i);
		membership_config_defaults(&node->config);
		membership_port_config_defaults(&node->port_config);
	}
	return 0;
}

int
bench_teardown(void **state)
{
	(void)state;
	for (struct node *node = bench.nodes; node < bench.nodes + ROUTERS; node++) {
		if (node->membership != NULL)
			crash(node);
	}
	return 0;
}

int
bench_run_tests(const struct CMUnitTest *tests, size_t count)
{
	int failed;

	bench.family = IP_V4;
	failed = _cmocka_run_group_tests("IGMP", tests, count, NULL, NULL);
	bench.family = IP_V6;
	return failed + _cmocka_run_group_tests("MLD", tests, count, NULL, NULL);
}
