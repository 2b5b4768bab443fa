/* SPDX-License-Identifier: BSD-3-Clause */

/* Passive clustering. The figures that it prints are those of the manual. */

#include <inttypes.h>

#include "control/odmrp/extensions/clustering/clustering.h"
#include "tests/mesh/field.h"
#include "tests/mesh/graph.h"

#define ROUTERS 100
#define MEMBERS 20
#define SIDE 750 /* metres: about 25 neighbours */
#define NETWORKS 10
#define ROUNDS 32

struct outcome {
	uint64_t queries;
	unsigned int members;
	unsigned int served; /* every datagram, once */
};

static struct odmrp_config
clustered(void)
{
	struct odmrp_config config;

	odmrp_config_defaults(&config);
	config.clustering.enabled = true;
	return config;
}

static struct stream *
dense(uint64_t seed, unsigned int percent_on)
{
	struct field field = {.mesh = mesh_create(seed, ROUTERS, NULL)};
	struct stream *stream = stream_create(field.mesh, 0, seed % 2 ? IP_V4 : IP_V6, 1);
	struct odmrp_config config = clustered();

	for (unsigned int i = 0; i < ROUTERS; i++) {
		field.rovers[i].east = mesh_random(field.mesh, SIDE);
		field.rovers[i].north = mesh_random(field.mesh, SIDE);
		if (i * 37 % 100 < percent_on)
			node_configure(field.mesh->nodes[i], &config);
	}
	field_update(&field);
	for (unsigned int i = 1; i <= MEMBERS; i++)
		stream_join(stream, i * (ROUTERS / MEMBERS) - 1);
	return stream;
}

static void
send_for(struct stream *stream, unsigned int rounds)
{
	stream_send(stream, rounds, REFRESH);
	mesh_run(stream->node->mesh, rounds * REFRESH - REFRESH / 2);
}

static struct outcome
measure(unsigned int percent_on)
{
	struct outcome outcome = {0};

	for (uint64_t seed = 0; seed < NETWORKS; seed++) {
		struct stream *stream = dense(seed, percent_on);
		struct mesh *mesh = stream->node->mesh;

		send_for(stream, ROUNDS);
		outcome.queries += mesh_count(mesh, ODMRP_QUERIES_ORIGINATED) +
				   mesh_count(mesh, ODMRP_QUERIES_RELAYED);
		for (unsigned int id = 0; id < ROUTERS; id++) {
			outcome.members += stream->joined[id];
			outcome.served += stream->joined[id] && stream_faults(stream, id, 0) == 0;
		}
		mesh_destroy(mesh);
	}
	print_message("%u%% clustering: %" PRIu64 " queries, %u of %u members served\n", percent_on,
		      outcome.queries, outcome.served, outcome.members);
	assert_true(100 * outcome.served >= 99 * outcome.members);
	return outcome;
}

static void
dense_networks_send_at_most_half_the_queries(void **state)
{
	uint64_t plain = measure(0).queries;

	(void)state;
	assert_true(2 * measure(100).queries <= plain);
	assert_true(measure(50).queries < plain);
}

static enum cluster_role
role_of(const struct stream *stream, unsigned int id)
{
	const struct odmrp *odmrp = stream->node->mesh->nodes[id]->router->odmrp;

	return odmrp_cluster(odmrp, ip_addr_family(&stream->key.source))->self.claim.role;
}

static void
heads_settle_apart_and_within_reach_of_all(void **state)
{
	struct stream *stream = dense(1, 100);
	struct mesh *mesh = stream->node->mesh;
	uint64_t changes;

	(void)state;
	send_for(stream, 12);
	for (unsigned int id = 0; id < ROUTERS; id++) {
		unsigned int heads = 0;

		for (unsigned int other = 0; other < ROUTERS; other++)
			heads += mesh_hears(mesh, other, id) &&
				 role_of(stream, other) == CLUSTER_HEAD;
		assert_int_equal(heads == 0, role_of(stream, id) == CLUSTER_HEAD);
	}
	changes = mesh_count(mesh, ODMRP_ROLE_CHANGES);
	send_for(stream, 8);
	assert_int_equal(mesh_count(mesh, ODMRP_ROLE_CHANGES), changes);
	mesh_destroy(mesh);
}

/* Nodes 0 to 3 all hear each other, and so 0 is their head. Node 4 hears no one yet. */
static struct stream *
clique(unsigned int *ordinary)
{
	struct odmrp_config config = clustered();
	struct mesh *mesh = mesh_create(1, 5, &config);
	struct stream *stream = stream_create(mesh, 0, IP_V4, 1);

	for (unsigned int a = 0; a < 4; a++) {
		for (unsigned int b = 0; b < a; b++)
			mesh_link(mesh, a, b);
	}
	stream_send(stream, MESH_MAX_PACKETS, REFRESH / 3);
	mesh_run(mesh, 3 * REFRESH + MS(500));
	*ordinary = role_of(stream, 3) == CLUSTER_ORDINARY ? 3 : 2;
	assert_int_equal(role_of(stream, 0), CLUSTER_HEAD);
	assert_int_equal(role_of(stream, *ordinary), CLUSTER_ORDINARY);
	return stream;
}

static void
assert_served_after(struct stream *stream, usec_t delay)
{
	struct mesh *mesh = stream->node->mesh;
	unsigned int first;

	mesh_run(mesh, delay);
	first = stream->sent;
	mesh_run(mesh, ROUNDS * REFRESH);
	stream_assert_delivered(stream, first);
	mesh_destroy(mesh);
}

/* It takes no part, so it never becomes a head that would call for a gateway. */
static void
a_member_behind_an_ordinary_router_is_found_and_kept(void **state)
{
	unsigned int ordinary;
	struct stream *stream = clique(&ordinary);
	struct mesh *mesh = stream->node->mesh;
	struct odmrp_config off;

	(void)state;
	odmrp_config_defaults(&off);
	node_configure(mesh->nodes[4], &off);
	mesh_link(mesh, ordinary, 4);
	stream_join(stream, 4);
	assert_served_after(stream, 21 * REFRESH);
}

static void
a_router_with_a_second_port_always_relays(void **state)
{
	unsigned int ordinary;
	struct stream *stream = clique(&ordinary);

	(void)state;
	mesh_cable(stream->node->mesh, ordinary, 4, MEDIUM_WIRED);
	stream_join(stream, 4);
	assert_served_after(stream, REFRESH);
}

static void
a_lost_head_is_replaced(void **state)
{
	unsigned int ordinary;
	struct stream *stream = clique(&ordinary);
	struct mesh *mesh = stream->node->mesh;
	unsigned int heads = 0;

	(void)state;
	stream->node = mesh->nodes[ordinary];
	for (unsigned int id = 1; id < 4; id++)
		mesh_cut(mesh, 0, id);
	mesh_run(mesh, 6 * REFRESH);
	for (unsigned int id = 1; id < 4; id++)
		heads += role_of(stream, id) == CLUSTER_HEAD;
	assert_int_equal(heads, 1);
	mesh_destroy(mesh);
}

static void
routers_with_and_without_each_mechanism_work_together(void **state)
{
	(void)state;
	for (uint64_t seed = 1; seed <= 40; seed++) {
		struct mesh *mesh = mesh_create(seed, 2 + seed % 23, NULL);

		graph_connected(mesh);
		for (unsigned int id = 0; id < mesh->node_count; id++) {
			struct odmrp_config config = clustered();

			config.clustering.enabled = mesh_random(mesh, 4) != 0;
			config.mobility.prediction = mesh_random(mesh, 4) != 0;
			config.mobility.motion.latitude = mesh_random(mesh, 4) != 0;
			node_configure(mesh->nodes[id], &config);
		}
		graph_add_streams(mesh);
		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_send(mesh->streams[i], 15, REFRESH);
		mesh_run(mesh, 15 * REFRESH);
		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_assert_delivered(mesh->streams[i], 0);
		mesh_destroy(mesh);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dense_networks_send_at_most_half_the_queries),
		cmocka_unit_test(heads_settle_apart_and_within_reach_of_all),
		cmocka_unit_test(a_member_behind_an_ordinary_router_is_found_and_kept),
		cmocka_unit_test(a_router_with_a_second_port_always_relays),
		cmocka_unit_test(a_lost_head_is_replaced),
		cmocka_unit_test(routers_with_and_without_each_mechanism_work_together),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
