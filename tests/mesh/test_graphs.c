/* SPDX-License-Identifier: BSD-3-Clause */

/* What must hold on any connected network of two-way links. */

#include "tests/mesh/graph.h"

static struct mesh *
random_network(uint64_t seed)
{
	struct mesh *mesh = mesh_create(seed, graph_size(seed), NULL);

	graph_connected(mesh);
	graph_add_streams(mesh);
	return mesh;
}

static uint64_t
packets_sent(const struct mesh *mesh)
{
	uint64_t sum = 0;

	for (unsigned int i = 0; i < mesh->node_count; i++)
		sum += mesh->nodes[i]->control_sent + mesh->nodes[i]->data_sent;
	return sum;
}

static void
assert_all_ends(struct mesh *mesh)
{
	uint64_t sent;

	mesh_run(mesh, 3 * REFRESH);
	sent = packets_sent(mesh);
	mesh_run(mesh, 5 * REFRESH);
	assert_int_equal(packets_sent(mesh), sent);
	for (unsigned int i = 0; i < mesh->node_count; i++) {
		struct odmrp_totals totals = odmrp_totals(mesh->nodes[i]->router->odmrp);

		assert_memory_equal(&totals, &(struct odmrp_totals){0}, sizeof(totals));
		assert_int_equal(table_count(&mesh->nodes[i]->plane.sessions), 0);
	}
}

static void
lossless_links_deliver_everything_once_and_then_fall_silent(void **state)
{
	(void)state;
	for (uint64_t seed = 0; seed < 300; seed++) {
		struct mesh *mesh = random_network(seed);

		for (unsigned int i = 0; i < mesh->stream_count; i++) {
			stream_send(mesh->streams[i], 6, MS(700));
			mesh_run(mesh, mesh_random(mesh, MS(20)));
		}
		mesh_run(mesh, MS(4000));
		assert_all_ends(mesh);
		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_assert_delivered(mesh->streams[i], 0);
		assert_int_equal(mesh_count(mesh, ODMRP_REPLIES_REPEATED), 0);
		assert_int_equal(mesh_count(mesh, ODMRP_BLACKLISTED), 0);
		assert_int_equal(mesh_count(mesh, ODMRP_DISCOVERIES_STARTED), 0);
		mesh_destroy(mesh);
	}
}

static void
delivery_resumes_within_two_refreshes_of_the_last_fault(void **state)
{
	uint64_t failures = 0;

	(void)state;
	for (uint64_t seed = 1000; seed < 1100; seed++) {
		struct mesh *mesh = random_network(seed);
		usec_t longest_delay = seed % 2 == 0 ? MS(50) : REFRESH;

		mesh->faults = (struct faults){10 + seed % 50, 20, 20, longest_delay};
		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_send(mesh->streams[i], 100, REFRESH);
		mesh_run(mesh, REFRESH + mesh_random(mesh, 2 * REFRESH));
		mesh->faults = (struct faults){0};
		mesh_run(mesh, longest_delay + 2 * REFRESH);

		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_send(mesh->streams[i], 4, MS(900));
		mesh_run(mesh, REFRESH);
		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_assert_delivered(mesh->streams[i], mesh->streams[i]->sent - 4);
		failures += mesh_count(mesh, ODMRP_REPLIES_FAILED);
		assert_all_ends(mesh);
		mesh_destroy(mesh);
	}
	assert_true(failures > 100);
}

static void
a_seed_fixes_the_run(void **state)
{
	uint64_t ends[2];

	(void)state;
	for (unsigned int run = 0; run < 2; run++) {
		struct mesh *mesh = random_network(21);

		mesh->faults.lost = 20;
		stream_send(mesh->streams[0], 10, MS(500));
		mesh_run(mesh, 2 * REFRESH);
		ends[run] = mesh->random + packets_sent(mesh);
		mesh_destroy(mesh);
	}
	assert_int_equal(ends[0], ends[1]);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lossless_links_deliver_everything_once_and_then_fall_silent),
		cmocka_unit_test(delivery_resumes_within_two_refreshes_of_the_last_fault),
		cmocka_unit_test(a_seed_fixes_the_run),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
