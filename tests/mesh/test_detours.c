/* SPDX-License-Identifier: BSD-3-Clause */

/* What keeps data coming when a relay is lost in the middle of a round. */

#include "tests/mesh/graph.h"

#define INTERVAL MS(100)

/*
 * 0 - 1 - 2 is the short way to node 2, and 0 - 3 - 4 - 5 - 2 the long one. Node 1 goes just after
 * the first query. Returns how many of the round's last datagrams node 2 misses.
 */
static unsigned int
missed_after_losing_the_relay(bool asym, bool local_repair, uint32_t repair_hop_limit)
{
	static const uint8_t links[][2] = {{0, 1}, {1, 2}, {0, 3}, {3, 4}, {4, 5}, {5, 2}};
	struct odmrp_config config;
	struct stream *stream;
	struct mesh *mesh;
	unsigned int missed;

	odmrp_config_defaults(&config);
	config.jitter_ms = 0;
	config.hold_time_ms = 0;
	config.asym.enabled = asym;
	config.repair.enabled = local_repair;
	config.repair.hop_limit = repair_hop_limit;
	mesh = mesh_create(1, 6, &config);
	for (unsigned int i = 0; i < ARRAY_SIZE(links); i++)
		mesh_link(mesh, links[i][0], links[i][1]);
	stream = stream_create(mesh, 0, IP_V4, 1);
	stream_send(stream, 25, INTERVAL);
	mesh_run(mesh, INTERVAL);

	mesh_cut(mesh, 0, 1);
	mesh_cut(mesh, 1, 2);
	stream_join(stream, 2);
	mesh_run(mesh, 25 * INTERVAL);
	missed = stream_faults(stream, 2, 10);
	mesh_destroy(mesh);
	return missed;
}

static void
local_repair_finds_a_way_round_within_its_hop_limit(void **state)
{
	(void)state;
	assert_int_equal(missed_after_losing_the_relay(false, false, 2), 15);
	assert_int_equal(missed_after_losing_the_relay(false, true, 1), 15);
	assert_int_equal(missed_after_losing_the_relay(false, true, 2), 0);
}

/* No loop closes here, because its way back would pass the same routers again. */
static void
repair_follows_a_failed_discovery(void **state)
{
	(void)state;
	assert_int_equal(missed_after_losing_the_relay(true, false, 2), 15);
	assert_int_equal(missed_after_losing_the_relay(true, true, 2), 0);
}

/* Node 0 reaches node 3 by way of 1, and node 4 does by way of 2, which also hears 0. */
static void
the_group_mesh_covers_for_a_lost_relay(void **state)
{
	static const uint8_t links[][2] = {{0, 1}, {1, 3}, {4, 2}, {2, 3}};

	(void)state;
	for (unsigned int on = 0; on <= 1; on++) {
		struct odmrp_config config;
		struct stream *stream;
		struct mesh *mesh;

		odmrp_config_defaults(&config);
		config.group_mesh.enabled = on;
		mesh = mesh_create(1, 5, &config);
		for (unsigned int i = 0; i < ARRAY_SIZE(links); i++)
			mesh_link(mesh, links[i][0], links[i][1]);
		stream = stream_create(mesh, 0, IP_V4, 1);
		stream_join(stream, 3);
		stream_send(stream, 20, INTERVAL);
		stream_send(stream_create(mesh, 4, IP_V4, 1), 20, INTERVAL);
		mesh_run(mesh, 10 * INTERVAL - 1);

		mesh_link(mesh, 0, 2);
		mesh_cut(mesh, 1, 3);
		mesh_run(mesh, 11 * INTERVAL);
		assert_int_equal(stream_faults(stream, 3, 0), on ? 0 : 10);
		mesh_destroy(mesh);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(local_repair_finds_a_way_round_within_its_hop_limit),
		cmocka_unit_test(repair_follows_a_failed_discovery),
		cmocka_unit_test(the_group_mesh_covers_for_a_lost_relay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
