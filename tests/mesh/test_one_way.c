/* SPDX-License-Identifier: BSD-3-Clause */

/* Networks with one-way links. */

#include "tests/mesh/graph.h"

#define INTERVAL MS(750)

static bool
has_path(const struct mesh *mesh, unsigned int from, unsigned int to)
{
	uint8_t hops[MESH_MAX_NODES];

	graph_distances(mesh, from, hops);
	return hops[to] != GRAPH_UNREACHABLE;
}

/* Breadth first, over the two-way links between routers and nothing else. */
static bool
has_two_way_path(const struct mesh *mesh, unsigned int from, unsigned int to)
{
	unsigned int queue[MESH_MAX_NODES] = {from};
	bool reached[MESH_MAX_NODES] = {0};
	unsigned int queued = 1;

	reached[from] = true;
	for (unsigned int i = 0; i < queued; i++) {
		for (unsigned int next = 0; next < mesh->node_count; next++) {
			if (reached[next] || !mesh_hears(mesh, queue[i], next) ||
			    !mesh_hears(mesh, next, queue[i]))
				continue;
			reached[next] = true;
			queue[queued++] = next;
		}
	}
	return reached[to];
}

static struct stream *
unequal_network(uint64_t seed)
{
	struct mesh *mesh = mesh_create(seed, graph_size(seed), NULL);
	struct stream *stream = stream_create(mesh, 0, seed % IP_FAMILIES, 1);

	graph_unequal(mesh);
	for (unsigned int members = 2 + mesh->node_count / 3; members > 0; members--)
		stream_join(stream, 1 + mesh_random(mesh, mesh->node_count - 1));
	return stream;
}

/* Gives loops time to form, and returns the first datagram of the three refreshes after that. */
static unsigned int
settle_and_send(struct stream *stream, unsigned int refreshes)
{
	unsigned int first = refreshes * REFRESH / INTERVAL;

	stream_send(stream, first + 3 * REFRESH / INTERVAL, INTERVAL);
	mesh_run(stream->node->mesh, (refreshes + 3) * REFRESH);
	return first;
}

static void
assert_never_doubled(const struct stream *stream)
{
	for (unsigned int id = 0; id < stream->node->mesh->node_count; id++) {
		for (unsigned int number = 0; number < stream->sent; number++)
			assert_in_range(stream->received[id][number], 0, 1);
	}
}

static void
every_member_with_a_way_there_and_back_is_served(void **state)
{
	unsigned int only_by_loops = 0;
	unsigned int served = 0;

	(void)state;
	for (uint64_t seed = 0; seed < 300; seed++) {
		struct stream *stream = unequal_network(seed);
		struct mesh *mesh = stream->node->mesh;
		unsigned int first = settle_and_send(stream, 2);

		for (unsigned int id = 1; id < mesh->node_count; id++) {
			/* The others may overhear something, but are owed nothing. */
			stream->joined[id] &= has_path(mesh, 0, id) && has_path(mesh, id, 0);
			served += stream->joined[id];
			only_by_loops += stream->joined[id] && !has_two_way_path(mesh, 0, id);
		}
		stream_assert_delivered(stream, first);
		assert_never_doubled(stream);

		mesh_run(mesh, 9 * REFRESH);
		for (unsigned int id = 0; id < mesh->node_count; id++)
			assert_int_equal(table_count(&mesh->nodes[id]->plane.sessions), 0);
		mesh_destroy(mesh);
	}
	print_message("%u members served, %u of them with no two-way path\n", served,
		      only_by_loops);
	assert_true(only_by_loops > 50);
}

/* Not every datagram: a router without loops loses a round to each one-way link that it tries. */
static void
routers_with_different_mechanisms_serve_two_way_paths(void **state)
{
	unsigned int missed = 0;
	unsigned int owed = 0;

	(void)state;
	for (uint64_t seed = 2000; seed < 2100; seed++) {
		struct stream *stream = unequal_network(seed);
		struct mesh *mesh = stream->node->mesh;
		struct odmrp_config config;
		unsigned int first;

		odmrp_config_defaults(&config);
		for (unsigned int id = 0; id < mesh->node_count; id++) {
			config.asym.enabled = mesh_random(mesh, 2);
			config.repair.enabled = mesh_random(mesh, 2);
			config.mac_retry.enabled = mesh_random(mesh, 2);
			config.group_mesh.enabled = mesh_random(mesh, 2);
			node_configure(mesh->nodes[id], &config);
		}
		first = settle_and_send(stream, 6);
		for (unsigned int id = 1; id < mesh->node_count; id++) {
			if (stream->joined[id] && has_two_way_path(mesh, 0, id)) {
				owed += stream->sent - first;
				missed += stream_faults(stream, id, first);
			}
		}
		assert_never_doubled(stream);
		mesh_destroy(mesh);
	}
	print_message("%u of %u datagrams missed\n", missed, owed);
	assert_true(missed < owed / 100);
}

static void
a_discovery_costs_each_router_one_transmission(void **state)
{
	struct mesh *mesh = mesh_create(1, 40, NULL);
	struct stream *stream = stream_create(mesh, 0, IP_V4, 1);

	(void)state;
	for (unsigned int a = 0; a < 39; a++) {
		for (unsigned int b = 0; b < a; b++)
			mesh_link(mesh, a, b);
	}
	mesh_link_one_way(mesh, 0, 39);
	mesh_link_one_way(mesh, 39, 1);
	stream_join(stream, 39);
	settle_and_send(stream, 1);
	stream_assert_delivered(stream, 0);
	assert_int_equal(mesh_count(mesh, ODMRP_DISCOVERIES_STARTED), 1);
	for (unsigned int id = 0; id < 39; id++)
		assert_int_equal(
			odmrp_counters(mesh->nodes[id]->router->odmrp)[ODMRP_DISCOVERIES_RELAYED],
			1);
	mesh_destroy(mesh);
}

static void
a_ring_of_one_way_links_works_up_to_the_hop_limit(void **state)
{
	(void)state;
	for (unsigned int others = 6; others <= 7; others++) {
		struct odmrp_config config;
		struct stream *stream;
		struct mesh *mesh;
		unsigned int first;

		odmrp_config_defaults(&config);
		config.asym.loop_hop_limit = 6;
		mesh = mesh_create(1, others + 1, &config);
		for (unsigned int id = 0; id <= others; id++)
			mesh_link_one_way(mesh, id, (id + 1) % (others + 1));
		stream = stream_create(mesh, 0, IP_V6, 1);
		stream_join(stream, 3);
		first = settle_and_send(stream, 1);
		assert_int_equal(stream_faults(stream, 3, first),
				 others == 6 ? 0 : stream->sent - first);
		mesh_destroy(mesh);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_member_with_a_way_there_and_back_is_served),
		cmocka_unit_test(routers_with_different_mechanisms_serve_two_way_paths),
		cmocka_unit_test(a_discovery_costs_each_router_one_transmission),
		cmocka_unit_test(a_ring_of_one_way_links_works_up_to_the_hop_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
