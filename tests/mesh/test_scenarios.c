/* SPDX-License-Identifier: BSD-3-Clause */

/* Small networks, each with one thing that happens to it. Node 0 has the source. */

#include "tests/mesh/graph.h"

#define INTERVAL MS(100)

static struct stream *
line(unsigned int nodes, const struct odmrp_config *config)
{
	struct mesh *mesh = mesh_create(1, nodes, config);
	struct stream *stream = stream_create(mesh, 0, IP_V4, 1);

	graph_line(mesh);
	stream_join(stream, nodes - 1);
	return stream;
}

/* Checks that all is delivered from `delay` after now, for two refreshes, and ends the run. */
static void
assert_delivers_after(struct stream *stream, usec_t delay)
{
	struct mesh *mesh = stream->node->mesh;
	unsigned int first;

	mesh_run(mesh, delay);
	first = stream->sent;
	mesh_run(mesh, 2 * REFRESH + INTERVAL / 2);
	control_stop(&mesh->clock, &stream->timer);
	mesh_run(mesh, INTERVAL);
	stream_assert_delivered(stream, first);
	mesh_destroy(mesh);
}

static struct mesh *
start(struct stream *stream)
{
	stream_send(stream, MESH_MAX_PACKETS, INTERVAL);
	mesh_run(stream->node->mesh, REFRESH + MS(500));
	return stream->node->mesh;
}

static void
a_lone_datagram_reaches_near_and_far_members(void **state)
{
	struct stream *stream = line(16, NULL);
	struct mesh *mesh = stream->node->mesh;

	(void)state;
	stream_join(stream, 1);
	stream_join(stream, 2);
	stream_send(stream, 1, 0);
	mesh_run(mesh, USEC_PER_SEC);
	stream_assert_delivered(stream, 0);
	assert_int_equal(mesh->nodes[15]->data_sent, 0);
	mesh_destroy(mesh);
}

static void
a_lone_datagram_survives_the_loss_of_its_query(void **state)
{
	struct stream *stream = line(6, NULL);
	struct mesh *mesh = stream->node->mesh;

	(void)state;
	mesh->faults.lost = 100;
	stream_send(stream, 1, 0);
	mesh_run(mesh, INTERVAL);
	mesh->faults.lost = 0;
	mesh_run(mesh, USEC_PER_SEC);
	stream_assert_delivered(stream, 0);
	mesh_destroy(mesh);
}

static void
data_enters_the_mesh_only_while_someone_listens(void **state)
{
	struct stream *stream = line(4, NULL);
	struct mesh *mesh = stream->node->mesh;
	uint64_t sent;

	(void)state;
	stream_leave(stream, 3);
	start(stream);
	assert_int_equal(mesh->nodes[0]->data_sent, 0);

	stream_join(stream, 3);
	mesh_run(mesh, 3 * INTERVAL + INTERVAL / 2);
	assert_int_equal(stream_faults(stream, 3, stream->sent - 3), 0);

	stream_leave(stream, 3);
	mesh_run(mesh, 3 * REFRESH + REFRESH / 4);
	sent = mesh->nodes[0]->data_sent;
	mesh_run(mesh, REFRESH);
	assert_int_equal(mesh->nodes[0]->data_sent, sent);
	mesh_destroy(mesh);
}

static void
a_side_branch_is_silent_and_a_lost_relay_is_replaced(void **state)
{
	struct mesh *mesh = mesh_create(2, 5, NULL);
	struct stream *stream = stream_create(mesh, 0, IP_V6, 1);
	unsigned int active;

	(void)state;
	for (unsigned int relay = 1; relay <= 2; relay++) {
		mesh_link(mesh, 0, relay);
		mesh_link(mesh, relay, 3);
	}
	mesh_link(mesh, 0, 4);
	stream_join(stream, 3);
	stream_send(stream, MESH_MAX_PACKETS, INTERVAL);
	mesh_run(mesh, REFRESH / 2);
	active = mesh->nodes[1]->data_sent > 0 ? 1 : 2;
	assert_int_equal(mesh->nodes[3 - active]->data_sent + mesh->nodes[4]->data_sent, 0);

	mesh_cut(mesh, 0, active);
	mesh_cut(mesh, active, 3);
	assert_delivers_after(stream, REFRESH / 2 + INTERVAL);
}

static void
a_source_that_moves_to_another_router_is_followed(void **state)
{
	(void)state;
	for (usec_t phase = 0; phase < REFRESH; phase += MS(700)) {
		struct stream *stream = line(5, NULL);
		struct mesh *mesh = stream->node->mesh;

		stream_join(stream, 0);
		start(stream);
		mesh_run(mesh, phase);
		stream->node = mesh->nodes[2];
		assert_delivers_after(stream, 0);
	}
}

static void
a_source_that_moves_back_at_once_is_followed(void **state)
{
	struct stream *stream = line(4, NULL);
	struct mesh *mesh = start(stream);

	(void)state;
	stream_join(stream, 2);
	stream->node = mesh->nodes[2];
	mesh_run(mesh, 5 * INTERVAL);
	stream->node = mesh->nodes[0];
	assert_delivers_after(stream, 0);
}

static void
one_address_on_two_routers_starts_no_storm(void **state)
{
	struct stream *stream = line(3, NULL);
	struct mesh *mesh = stream->node->mesh;
	struct stream *twin = stream_create(mesh, 0, IP_V4, 1);

	(void)state;
	twin->node = mesh->nodes[1];
	stream_send(stream, MESH_MAX_PACKETS, MS(20));
	stream_send(twin, MESH_MAX_PACKETS, MS(20));
	mesh_run(mesh, 3 * REFRESH);
	assert_in_range(mesh_count(mesh, ODMRP_QUERIES_ORIGINATED), 4, 16);
	mesh_destroy(mesh);
}

static void
any_router_may_restart(void **state)
{
	(void)state;
	for (unsigned int run = 0; run < 12; run++) {
		struct stream *stream = line(3, NULL);
		struct mesh *mesh = start(stream);

		mesh->random += run;
		node_restart(mesh->nodes[run % 3]);
		/* A new source's first two queries may both look old. */
		assert_delivers_after(stream, REFRESH + 5 * INTERVAL);
	}
}

static void
ports_may_flap_and_change_address(void **state)
{
	(void)state;
	for (unsigned int run = 0; run < 6; run++) {
		struct stream *stream = line(3, NULL);
		struct mesh *mesh = start(stream);
		struct node *node = mesh->nodes[run / 2];
		unsigned int port = run % 2 == 0 ? HOST_PORT : RADIO_PORT;
		struct control_port link = node->router->control.ports[port];

		for (unsigned int flap = 0; flap < 20; flap++) {
			link.up = !link.up;
			link.addr[IP_V4].bytes[15] += 2;
			node_set_port(node, port, &link);
			mesh_run(mesh, mesh_random(mesh, REFRESH / 2));
		}
		assert_delivers_after(stream, REFRESH + INTERVAL);
	}
}

static void
a_relay_with_short_timers_follows_the_source(void **state)
{
	struct stream *stream = line(3, NULL);
	struct odmrp_config hasty;

	(void)state;
	odmrp_config_defaults(&hasty);
	hasty.refresh_interval_ms = 200;
	node_configure(stream->node->mesh->nodes[1], &hasty);
	stream_send(stream, MESH_MAX_PACKETS, INTERVAL);
	assert_delivers_after(stream, 0);
}

static struct stream *
flooded_line(unsigned int nodes)
{
	struct odmrp_config config;
	struct ip_prefix groups;

	odmrp_config_defaults(&config);
	assert_int_equal(ip_prefix_parse(&groups, "239.1.0.0/16"), 0);
	config.flood = (struct prefix_list){&groups, 1};
	return line(nodes, &config);
}

static void
a_flooded_group_needs_no_messages_and_expires(void **state)
{
	struct stream *stream = flooded_line(5);
	struct mesh *mesh = stream->node->mesh;

	(void)state;
	mesh_link(mesh, 0, 2);
	stream_send(stream, 10, REFRESH);
	mesh_run(mesh, 12 * REFRESH);
	stream_assert_delivered(stream, 0);
	for (unsigned int i = 0; i < mesh->node_count; i++) {
		assert_int_equal(mesh->nodes[i]->control_sent, 0);
		assert_int_equal(mesh->nodes[i]->data_sent, 10);
		assert_int_equal(table_count(&mesh->nodes[i]->plane.sessions), 0);
	}
	mesh_destroy(mesh);
}

static void
a_flooding_source_may_move(void **state)
{
	struct stream *stream = flooded_line(3);
	struct mesh *mesh = start(stream);

	(void)state;
	stream_join(stream, 0);
	stream->node = mesh->nodes[1];
	assert_delivers_after(stream, REFRESH);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_lone_datagram_reaches_near_and_far_members),
		cmocka_unit_test(a_lone_datagram_survives_the_loss_of_its_query),
		cmocka_unit_test(data_enters_the_mesh_only_while_someone_listens),
		cmocka_unit_test(a_side_branch_is_silent_and_a_lost_relay_is_replaced),
		cmocka_unit_test(a_source_that_moves_to_another_router_is_followed),
		cmocka_unit_test(a_source_that_moves_back_at_once_is_followed),
		cmocka_unit_test(one_address_on_two_routers_starts_no_storm),
		cmocka_unit_test(any_router_may_restart),
		cmocka_unit_test(ports_may_flap_and_change_address),
		cmocka_unit_test(a_relay_with_short_timers_follows_the_source),
		cmocka_unit_test(a_flooded_group_needs_no_messages_and_expires),
		cmocka_unit_test(a_flooding_source_may_move),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
