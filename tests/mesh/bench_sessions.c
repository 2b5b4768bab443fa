/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * What the control plane costs with many sessions: a source's router, a relay and a member's
 * router in a line, for three refreshes. The figures include the simulator's own share.
 */

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tests/mesh/graph.h"

#define ROUTERS 3
#define GROUPS 1000
#define ROUNDS 3
#define MOST_SESSIONS 3000000

static size_t
heap_in_use(void)
{
	struct mallinfo2 info = mallinfo2();

	return info.uordblks + info.hblkhd;
}

static struct session_key
key_of(unsigned int number)
{
	unsigned int source = number / GROUPS;
	unsigned int group = number % GROUPS;

	return (struct session_key){
		ip_addr_from_wire(IP_V4, (const uint8_t[]){172, 16, source >> 8, source}),
		ip_addr_from_wire(IP_V4, (const uint8_t[]){239, 1, group >> 8, group}),
	};
}

static struct mesh *
create_line(unsigned int sessions)
{
	struct odmrp_config config;
	struct mesh *mesh;

	odmrp_config_defaults(&config);
	config.max_sessions = sessions;
	config.source_idle_timeout_ms = UINT32_MAX;
	mesh = mesh_create(1, ROUTERS, &config);
	graph_line(mesh);
	for (unsigned int group = 0; group < GROUPS; group++) {
		const struct session_key any = {.group = key_of(group).group};
		struct router *last = node_router(mesh->nodes[ROUTERS - 1]);

		assert_int_equal(membership_join(last->membership, HOST_PORT, &any), 0);
	}
	return mesh;
}

/* Returns the processor time for one session and refresh on one router, in microseconds. */
static double
measure(unsigned int sessions, double baseline)
{
	struct mesh *mesh = create_line(sessions);
	size_t heap = heap_in_use();
	uint64_t packets;
	clock_t start;
	double cost;

	for (unsigned int i = 0; i < sessions; i++) {
		const struct session_key key = key_of(i);

		router_first_data(node_router(mesh->nodes[0]), HOST_PORT, &key, NULL);
		node_run(mesh->nodes[0]);
		mesh_run(mesh, REFRESH / sessions);
	}
	mesh_run(mesh, REFRESH);

	packets = mesh->nodes[0]->control_sent;
	start = clock();
	mesh_run(mesh, ROUNDS * REFRESH);
	cost = (double)(clock() - start) * USEC_PER_SEC / CLOCKS_PER_SEC / ROUNDS / ROUTERS /
	       sessions;
	packets = mesh->nodes[0]->control_sent - packets;

	assert_int_equal(mesh_count(mesh, ODMRP_SESSIONS_CREATED), ROUTERS * sessions);
	assert_true(mesh_count(mesh, ODMRP_REPLIES_ACKED) > (uint64_t)2 * ROUNDS * sessions);
	assert_int_equal(mesh_count(mesh, ODMRP_REPLIES_REPEATED), 0);
	printf("%9u %9.1f%% %12.2f %8.2f %14zu %16.1f\n", sessions, 100 * cost * sessions / REFRESH,
	       cost, baseline > 0 ? cost / baseline : 1,
	       (heap_in_use() - heap) / ROUTERS / sessions,
	       2.0 * ROUNDS * sessions / (double)packets);
	mesh_destroy(mesh);
	return cost;
}

/* The arguments are the numbers of sessions to try. The ratios are to the first. */
int
main(int argc, char **argv)
{
	double baseline = 0;

	puts(" sessions  of a core  us/refresh    ratio  bytes/session  messages/packet");
	for (int i = 1; i < argc; i++) {
		unsigned long sessions = strtoul(argv[i], NULL, 10);
		double cost;

		if (sessions == 0 || sessions > MOST_SESSIONS) {
			fprintf(stderr, "%s: expected 1 to %d sessions\n", argv[i], MOST_SESSIONS);
			return EXIT_FAILURE;
		}
		cost = measure(sessions, baseline);
		if (i == 1)
			baseline = cost;
	}
	return EXIT_SUCCESS;
}
