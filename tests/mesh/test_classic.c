/* SPDX-License-Identifier: BSD-3-Clause */

/* Whole routers that speak the classic format. */

#include <stdio.h>

#include "control/odmrp/seq.h"
#include "lib/packet/bytes.h"
#include "tests/mesh/field.h"
#include "tests/mesh/graph.h"

#define NAMED_NODES 6

/* The example in draft-ietf-manet-odmrp-04, 3.1. */
enum {
	S1,
	S2,
	I1,
	I2,
	R1,
	R2
};

static const char *const names[NAMED_NODES] = {"S1", "S2", "I1", "I2", "R1", "R2"};
/* Each node's Join Replies, as "[flags sender:next ...]". */
static char tables[NAMED_NODES][256];
static uint32_t last_query_seq;

static void
add_text(char *text, const char *first, const char *second)
{
	size_t len = strlen(text);

	snprintf(text + len, sizeof(tables[0]) - len, "%s%s", first, second);
}

/* The third byte of an address is its node. */
static void
read_packet(const struct node *node, const struct datagram *datagram)
{
	const uint8_t *bytes = datagram->payload;
	char *text = tables[node->id];

	if (bytes[0] == 1) {
		last_query_seq = get_be32(bytes + 8);
		return;
	}
	add_text(text, bytes[2] & 0x80 ? "[R" : "[-", bytes[2] & 0x40 ? "F" : "-");
	for (size_t at = 16; at < datagram->len; at += 12) {
		add_text(text, " ", names[bytes[at + 2]]);
		add_text(text, ":", names[bytes[at + 6]]);
	}
	add_text(text, "]", "");
}

static struct odmrp_config
classic_config(void)
{
	struct odmrp_config config;

	odmrp_config_defaults(&config);
	config.classic.enabled = true;
	return config;
}

static struct mesh *
watched_mesh(unsigned int nodes)
{
	const struct odmrp_config config = classic_config();
	struct mesh *mesh = mesh_create(1, nodes, &config);

	memset(tables, 0, sizeof(tables));
	mesh->tap = read_packet;
	return mesh;
}

/* From the first node to the last. */
static struct stream *
line(unsigned int nodes)
{
	struct mesh *mesh = watched_mesh(nodes);
	struct stream *stream = stream_create(mesh, 0, IP_V4, 1);

	graph_line(mesh);
	stream_join(stream, nodes - 1);
	return stream;
}

static void
the_drafts_example_gives_its_tables(void **state)
{
	struct mesh *mesh = watched_mesh(NAMED_NODES);
	struct stream *one = stream_create(mesh, S1, IP_V4, 1);
	struct stream *two = stream_create(mesh, S2, IP_V4, 1);

	(void)state;
	mesh_link(mesh, S1, I1);
	mesh_link(mesh, I1, R1);
	mesh_link(mesh, S1, I2);
	mesh_link(mesh, S2, I2);
	mesh_link(mesh, I2, R2);
	/* R1 has two equal ways to S1. In the example, the query comes first through I1. */
	stream_send(one, 1, 0);
	mesh_run(mesh, MS(50));
	mesh_link(mesh, I2, R1);
	stream_send(two, 1, 0);
	mesh_run(mesh, MS(50));
	stream_join(one, R2);
	mesh_run(mesh, MS(50));
	stream_join(one, R1);
	mesh_run(mesh, MS(1000));

	assert_string_equal(tables[R1], "[-- S1:I1 S2:I2]");
	assert_string_equal(tables[I1], "[-F S1:S1]");
	assert_string_equal(tables[R2], "[-- S1:I2 S2:I2]");
	assert_string_equal(tables[I2], "[-F S1:S1 S2:S2]");
	/* The sources' active acknowledgements, one for each reply. */
	assert_string_equal(tables[S1], "[-F S1:S1][-F S1:S1]");
	assert_string_equal(tables[S2], "[-F S2:S2]");

	mesh_link(mesh, I1, I2);
	stream_send(one, 3, MS(10));
	stream_send(two, 3, MS(10));
	mesh_run(mesh, MS(100));
	stream_assert_delivered(one, 1);
	stream_assert_delivered(two, 1);
	/* I1 was asked only for S1, but its flag is the group's. */
	assert_int_equal(mesh->nodes[I1]->data_sent, 6);
	mesh_destroy(mesh);
}

static void
a_reply_with_the_r_flag_is_acknowledged(void **state)
{
	struct stream *stream = line(5);
	struct mesh *mesh = stream->node->mesh;

	(void)state;
	stream_leave(stream, R1);
	stream_send(stream, 1, 0);
	mesh_run(mesh, MS(100));
	mesh_cut(mesh, I2, R1);
	mesh_link_one_way(mesh, R1, I2);
	stream_join(stream, R1);
	mesh_run(mesh, MS(50));
	mesh_link_one_way(mesh, I2, R1);
	mesh_run(mesh, MS(1000));
	assert_string_equal(tables[R1], "[-- S1:I2][R- S1:I2]");
	assert_string_equal(tables[I2], "[-F S1:I1][-F S1:I2]");
	mesh_destroy(mesh);
}

static void
the_first_datagram_comes_with_the_query_and_only_so(void **state)
{
	struct stream *stream = line(5);
	struct mesh *mesh = stream->node->mesh;

	(void)state;
	stream_send(stream, 2, MS(1));
	mesh_run(mesh, MS(50));
	assert_true(stream->received[4][0] == 1 && stream->received[4][1] == 0);
	mesh_run(mesh, REFRESH);
	stream_assert_delivered(stream, 0);
	assert_int_equal(mesh->nodes[0]->data_sent, 1);
	mesh_destroy(mesh);
}

/* With no reply, the source cannot tell which of the two was lost. */
static void
a_second_query_brings_the_datagram_once(void **state)
{
	(void)state;
	for (unsigned int heard = 0; heard < 2; heard++) {
		struct stream *stream = line(2);
		struct mesh *mesh = stream->node->mesh;

		mesh_cut(mesh, 0, 1);
		if (heard)
			mesh_link_one_way(mesh, 0, 1);
		stream_send(stream, 1, 0);
		mesh_run(mesh, MS(299));
		mesh_cut(mesh, 0, 1);
		mesh_link(mesh, 0, 1);
		mesh_run(mesh, REFRESH);
		assert_int_equal(mesh_count(mesh, ODMRP_PIGGYBACKS_RECEIVED), 1 + heard);
		stream_assert_delivered(stream, 0);
		mesh_destroy(mesh);
	}
}

static void
a_ports_group_list_stops_the_datagram(void **state)
{
	struct stream *stream = line(2);
	struct mesh *mesh = stream->node->mesh;
	struct ip_prefix group = {stream->key.group, 32};

	(void)state;
	mesh_cut(mesh, 0, 1);
	mesh_cable(mesh, 0, 1, MEDIUM_WIRED);
	mesh->nodes[0]->plane.policy.ports[RADIO_PORT + 1].deny_groups =
		(struct prefix_list){&group, 1};
	stream_send(stream, 1, 0);
	mesh_run(mesh, REFRESH);
	assert_int_equal(mesh_count(mesh, ODMRP_PIGGYBACKS_SENT), 1);
	assert_true(mesh_count(mesh, ODMRP_QUERIES_ACCEPTED) > 0);
	assert_int_equal(stream->received[1][0], 0);
	mesh_destroy(mesh);
}

static void
rounds_have_32_bits(void **state)
{
	struct odmrp_config config = classic_config();
	struct stream *stream = line(2);

	(void)state;
	odmrp_config_derive(&config);
	assert_true(seq_is_newer(&config, 0x10000, 1) && seq_is_newer(&config, 1, 0x90000000));
	assert_int_equal(seq_add(&config, UINT32_MAX, 1), 0);
	stream_send(stream, 1, 0);
	mesh_run(stream->node->mesh, MS(50));
	assert_true(last_query_seq > UINT16_MAX);
	mesh_destroy(stream->node->mesh);
}

/* Of the source, in a minute. The routers stand still, so a prediction stretches the interval. */
static uint64_t
queries_in_a_minute(bool has_fix)
{
	struct odmrp_config config = classic_config();
	struct field field = {0};
	struct stream *stream;
	uint64_t queries;

	config.mobility.prediction = true;
	field.mesh = mesh_create(1, 3, &config);
	for (unsigned int i = 0; i < 3; i++)
		field.rovers[i] = (struct rover){.east = 200.0 * i - 100, .has_fix = has_fix};
	stream = stream_create(field.mesh, 0, IP_V4, 1);
	stream_join(stream, 2);
	field_update(&field);
	stream_send(stream, 118, MS(500));
	field_run(&field, MS(60000));
	stream_assert_delivered(stream, 0);
	queries = mesh_count(field.mesh, ODMRP_QUERIES_ORIGINATED);
	mesh_destroy(field.mesh);
	return queries;
}

static void
the_gps_fields_serve_prediction(void **state)
{
	(void)state;
	assert_in_range(queries_in_a_minute(false), 20, 21);
	assert_in_range(queries_in_a_minute(true), 10, 12);
}

static void
any_network_delivers_ipv4_once_and_keeps_ipv6_out(void **state)
{
	const struct odmrp_config config = classic_config();

	(void)state;
	for (uint64_t seed = 0; seed < 60; seed++) {
		struct mesh *mesh = mesh_create(seed, graph_size(seed), &config);
		unsigned int ipv6 = 0;

		graph_connected(mesh);
		graph_add_streams(mesh);
		for (unsigned int i = 0; i < mesh->stream_count; i++)
			stream_send(mesh->streams[i], 6, MS(700));
		mesh_run(mesh, MS(5000));
		for (unsigned int i = 0; i < mesh->stream_count; i++) {
			if (ip_addr_family(&mesh->streams[i]->key.group) == IP_V4)
				stream_assert_delivered(mesh->streams[i], 0);
			else
				ipv6++;
		}
		assert_int_equal(mesh_count(mesh, ODMRP_CLASSIC_IPV6), ipv6);
		assert_int_equal(mesh_count(mesh, ODMRP_REPLIES_FAILED), 0);
		mesh_destroy(mesh);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_drafts_example_gives_its_tables),
		cmocka_unit_test(a_reply_with_the_r_flag_is_acknowledged),
		cmocka_unit_test(the_first_datagram_comes_with_the_query_and_only_so),
		cmocka_unit_test(a_second_query_brings_the_datagram_once),
		cmocka_unit_test(a_ports_group_list_stops_the_datagram),
		cmocka_unit_test(rounds_have_32_bits),
		cmocka_unit_test(the_gps_fields_serve_prediction),
		cmocka_unit_test(any_network_delivers_ipv4_once_and_keeps_ipv6_out),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
