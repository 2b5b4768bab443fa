/* SPDX-License-Identifier: BSD-3-Clause */

/* Unicast paths: their first packets, their changes, and what they cost when they fail. */

#include "tests/mesh/graph.h"

#define INTERVAL MS(100)
#define SEEDS 40

static struct ip_prefix everywhere = {{{[10] = 0xff, 0xff, 10}}, 8};
static struct ip_prefix far_subnet = {{{[10] = 0xff, 0xff, 10, 200, 0, 1}}, 24};

static struct odmrp_config
with_unicast(void)
{
	struct odmrp_config config;

	odmrp_config_defaults(&config);
	config.unicast.prefixes = (struct prefix_list){&everywhere, 1};
	config.group_mesh.enabled = true;
	return config;
}

/* From node 0 to a host behind the last node. */
static struct stream *
unicast_stream(struct mesh *mesh)
{
	struct stream *stream = stream_create(mesh, 0, IP_V4, 0);
	struct node *last = mesh->nodes[mesh->node_count - 1];

	stream->key.group = addr_of("10.200.0.2");
	stream->joined[last->id] = true;
	last->plane.policy.ports[HOST_PORT].addresses = (struct prefix_list){&far_subnet, 1};
	last->hosts_answer = true;
	adjacency_set_policy(node_router(last)->adjacency, &last->plane.policy);
	return stream;
}

static void
every_packet_arrives_once_by_one_path(void **state)
{
	const struct odmrp_config config = with_unicast();

	(void)state;
	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		struct mesh *mesh = mesh_create(seed, graph_size(seed), &config);
		struct stream *stream = unicast_stream(mesh);

		graph_connected(mesh);
		stream_send(stream, 70, INTERVAL);
		mesh_run(mesh, 10 * REFRESH);
		stream_assert_delivered(stream, 0);
		assert_int_equal(mesh->nodes[mesh->node_count - 1]->data_sent, 0);
		assert_int_equal(mesh_count(mesh, ODMRP_SESSIONS_ENDED),
				 mesh_count(mesh, ODMRP_SESSIONS_CREATED));
		mesh_destroy(mesh);
	}
}

static void
assert_no_loop(struct mesh *mesh, const struct session_key *key)
{
	for (unsigned int first = 0; first < mesh->node_count; first++) {
		struct odmrp_session_view view;
		unsigned int at = first;

		for (unsigned int hops = 0;
		     odmrp_session_find(mesh->nodes[at]->router->odmrp, key, &view) &&
		     view.rule.mesh_out != 0;
		     hops++) {
			assert_true(hops < mesh->node_count);
			at = view.rule.next_hop[MAC_LEN - 1];
		}
	}
}

static void
late_and_lost_messages_make_no_loop(void **state)
{
	struct odmrp_config config = with_unicast();

	(void)state;
	config.refresh_interval_ms = 200;
	config.route_timeout_ms = 5000;
	config.forwarding_timeout_ms = 5000;
	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		struct mesh *mesh = mesh_create(seed, 8, &config);
		struct stream *stream = unicast_stream(mesh);

		graph_connected(mesh);
		mesh->faults = (struct faults){20, 20, 40, MS(250)};
		stream_send(stream, 100, INTERVAL);
		for (unsigned int step = 0; step < 1000; step++) {
			mesh_run(mesh, MS(10));
			assert_no_loop(mesh, &stream->key);
		}
		assert_int_equal(mesh_count(mesh, ODMRP_DISCOVERIES_STARTED), 0);
		assert_int_equal(mesh_count(mesh, ODMRP_REPAIRS_STARTED), 0);
		mesh_destroy(mesh);
	}
}

static void
the_next_round_goes_round_a_lost_relay(void **state)
{
	const struct odmrp_config config = with_unicast();
	struct mesh *mesh = mesh_create(1, 4, &config);
	struct stream *stream = unicast_stream(mesh);

	(void)state;
	mesh_link(mesh, 0, 1);
	mesh_link(mesh, 1, 3);
	mesh_link(mesh, 0, 2);
	stream_send(stream, 50, INTERVAL);
	mesh_run(mesh, MS(100));
	assert_int_equal(stream->received[3][0], 1);
	assert_int_equal(mesh->nodes[2]->data_sent, 0);

	mesh_cut(mesh, 1, 3);
	mesh_link(mesh, 2, 3);
	mesh_run(mesh, 2 * REFRESH);
	stream_assert_delivered(stream, REFRESH / INTERVAL + 1);
	assert_int_equal(mesh_count(mesh, ODMRP_NEXT_HOP_CHANGES), 1);
	mesh_destroy(mesh);
}

static void
a_missing_host_is_sought_seldom_and_found_when_it_comes(void **state)
{
	const struct odmrp_config config = with_unicast();
	struct mesh *mesh = mesh_create(1, 3, &config);
	struct stream *stream = unicast_stream(mesh);

	(void)state;
	graph_line(mesh);
	mesh->nodes[2]->hosts_answer = false;
	stream_send(stream, 1, INTERVAL);
	mesh_run(mesh, 20 * REFRESH);
	assert_int_equal(mesh_count(mesh, ODMRP_QUERIES_ORIGINATED), 4);

	stream_send(stream, 50, REFRESH);
	mesh_run(mesh, 36 * REFRESH);
	assert_int_equal(mesh_count(mesh, ODMRP_QUERIES_ORIGINATED), 4 + 4 + 4);
	mesh->nodes[2]->hosts_answer = true;
	mesh_run(mesh, 15 * REFRESH);
	stream_assert_delivered(stream, 45);
	mesh_destroy(mesh);
}

static void
a_missing_host_that_sends_to_the_source_is_sought_at_once(void **state)
{
	const struct odmrp_config config = with_unicast();
	struct mesh *mesh = mesh_create(1, 3, &config);
	struct stream *stream = unicast_stream(mesh);
	struct stream *back = stream_create(mesh, 2, IP_V4, 0);
	struct odmrp_session_view view;

	(void)state;
	graph_line(mesh);
	back->key = (struct session_key){stream->key.group, stream->key.source};
	mesh->nodes[2]->hosts_answer = false;
	stream_send(stream, 20, REFRESH);
	mesh_run(mesh, 10 * REFRESH + REFRESH / 2);
	mesh->nodes[2]->hosts_answer = true;
	stream_send(back, 1, INTERVAL);
	mesh_run(mesh, REFRESH);
	assert_true(odmrp_session_find(mesh->nodes[0]->router->odmrp, &stream->key, &view));
	assert_int_not_equal(view.rule.mesh_out, 0);
	mesh_destroy(mesh);
}

static void
a_router_without_the_key_stays_out(void **state)
{
	struct odmrp_config config = with_unicast();
	struct mesh *mesh = mesh_create(1, 3, &config);
	struct stream *stream = unicast_stream(mesh);
	struct node *relay = mesh->nodes[1];

	(void)state;
	graph_line(mesh);
	config.unicast.prefixes.count = 0;
	node_configure(relay, &config);
	stream_send(stream, 1, INTERVAL);
	mesh_run(mesh, REFRESH);
	assert_true(wire_counters(relay->router->wire)[WIRE_BAD_GROUP] > 0);
	assert_int_equal(relay->control_sent, 0);
	mesh_destroy(mesh);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_packet_arrives_once_by_one_path),
		cmocka_unit_test(late_and_lost_messages_make_no_loop),
		cmocka_unit_test(the_next_round_goes_round_a_lost_relay),
		cmocka_unit_test(a_missing_host_is_sought_seldom_and_found_when_it_comes),
		cmocka_unit_test(a_missing_host_that_sends_to_the_source_is_sought_at_once),
		cmocka_unit_test(a_router_without_the_key_stays_out),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
