/* SPDX-License-Identifier: BSD-3-Clause */

/* The hosts: senders of numbered datagrams, and members that count them. */

#include <inttypes.h>
#include <stdlib.h>

#include "lib/packet/bytes.h"
#include "tests/mesh/parts.h"

#define DATA_PORT 5001
#define DATA_TTL 128
#define PAYLOAD_LEN 3 /* the stream's place in the mesh, and the datagram's number */

static uint8_t
place_of(const struct stream *stream)
{
	uint8_t place = 0;

	while (stream->node->mesh->streams[place] != stream)
		place++;
	return place;
}

static void
send_next(struct control *clock, struct timer *timer)
{
	struct stream *stream = CONTAINER_OF(timer, struct stream, timer);
	uint8_t payload[PAYLOAD_LEN] = {place_of(stream)};
	const struct datagram datagram = {
		.src = stream->key.source,
		.dst = stream->key.group,
		.protocol = IPPROTO_UDP,
		.ttl = DATA_TTL,
		.src_port = DATA_PORT,
		.dst_port = DATA_PORT,
		.payload = payload,
		.len = sizeof(payload),
	};
	uint8_t packet[DATAGRAM_MAX_HEADERS + PAYLOAD_LEN];
	int len;

	put_be16(payload + 1, stream->sent++);
	len = datagram_write(&datagram, packet, sizeof(packet));
	assert_true(len > 0);
	node_receive_data(stream->node, stream->port, packet, (size_t)len);
	if (stream->sent < stream->limit)
		control_arm(clock, timer, stream->interval);
}

void
stream_deliver(struct node *node, const uint8_t *ip, size_t len)
{
	struct datagram datagram;
	struct stream *stream;

	assert_int_equal(datagram_read(&datagram, ip, len), 0);
	assert_int_equal(datagram.len, PAYLOAD_LEN);
	stream = node->mesh->streams[datagram.payload[0]];
	stream->received[node->id][datagram.payload[1] << 8 | datagram.payload[2]]++;
}

static bool
same_group(const struct stream *a, const struct stream *b)
{
	return ip_addr_equal(&a->key.group, &b->key.group);
}

struct stream *
stream_create(struct mesh *mesh, unsigned int node, enum ip_family family, unsigned int group)
{
	const uint8_t sources[IP_FAMILIES][16] = {
		{10, HOST_PORT, node, 2},
		{0x20, 0x01, 0x0d, 0xb8, [14] = node, 2},
	};
	const uint8_t groups[IP_FAMILIES][16] = {{239, 1, 0, group}, {0xff, 0x0e, [15] = group}};
	struct stream *stream = calloc(1, sizeof(*stream));

	assert_non_null(stream);
	assert_true(mesh->stream_count < MESH_MAX_STREAMS);
	stream->node = mesh->nodes[node];
	stream->port = HOST_PORT;
	stream->key.source = ip_addr_from_wire(family, sources[family]);
	stream->key.group = ip_addr_from_wire(family, groups[family]);
	stream->timer.fire = send_next;
	for (unsigned int i = 0; i < mesh->stream_count; i++) {
		if (same_group(stream, mesh->streams[i]))
			memcpy(stream->joined, mesh->streams[i]->joined, sizeof(stream->joined));
	}
	mesh->streams[mesh->stream_count++] = stream;
	return stream;
}

void
stream_send(struct stream *stream, unsigned int count, usec_t interval)
{
	stream->limit = stream->sent + count;
	stream->interval = interval;
	assert_in_range(stream->limit, stream->sent + 1, MESH_MAX_PACKETS);
	control_arm(&stream->node->mesh->clock, &stream->timer, 0);
}

static void
set_membership(struct stream *stream, unsigned int id, bool joined)
{
	struct mesh *mesh = stream->node->mesh;
	struct membership *membership = node_router(mesh->nodes[id])->membership;
	const struct session_key any = {.group = stream->key.group};

	/* Another stream of the group may have done it already. */
	if (joined)
		membership_join(membership, HOST_PORT, &any);
	else
		membership_leave(membership, HOST_PORT, &any);
	for (unsigned int i = 0; i < mesh->stream_count; i++) {
		if (same_group(stream, mesh->streams[i]))
			mesh->streams[i]->joined[id] = joined;
	}
	node_run(mesh->nodes[id]);
}

void
stream_join(struct stream *stream, unsigned int node)
{
	set_membership(stream, node, true);
}

void
stream_leave(struct stream *stream, unsigned int node)
{
	set_membership(stream, node, false);
}

void
streams_rejoin(struct node *node)
{
	for (unsigned int i = 0; i < node->mesh->stream_count; i++) {
		if (node->mesh->streams[i]->joined[node->id])
			stream_join(node->mesh->streams[i], node->id);
	}
}

unsigned int
stream_faults(const struct stream *stream, unsigned int node, unsigned int first)
{
	unsigned int faults = 0;

	for (unsigned int number = first; number < stream->sent; number++)
		faults += stream->received[node][number] != 1;
	return faults;
}

void
stream_assert_delivered(const struct stream *stream, unsigned int first)
{
	const struct mesh *mesh = stream->node->mesh;

	assert_true(first < stream->sent);
	for (unsigned int id = 0; id < mesh->node_count; id++) {
		/* Members on the sender's own LAN hear it without a router. */
		bool beside_sender = id == stream->node->id && stream->port == HOST_PORT;
		unsigned int faults = stream_faults(stream, id, first);

		if (stream->joined[id] && !beside_sender && faults != 0)
			fail_msg("seed %" PRIu64 ": %u of %u datagrams from node %u to %s did not "
				 "reach node %u once",
				 mesh->seed, faults, stream->sent - first, stream->node->id,
				 ip_addr_text(&stream->key.group).s, id);
	}
}
