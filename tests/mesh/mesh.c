/* SPDX-License-Identifier: BSD-3-Clause */

/* Time, chance and the links. */

#include <stdlib.h>
#include <utlist.h>

#include "tests/mesh/parts.h"

/* A packet on its way to one hearer. */
struct frame {
	struct timer timer;
	struct frame *prev;
	struct frame *next;
	struct node *to;
	unsigned int port;
	uint8_t src_mac[MAC_LEN];
	bool is_control;
	size_t len;
	uint8_t bytes[];
};

uint32_t
mesh_random(struct mesh *mesh, uint32_t bound)
{
	mesh->random = mesh->random * UINT64_C(6364136223846793005) + 1;
	return (uint32_t)((mesh->random >> 32) * bound >> 32);
}

struct mesh *
mesh_create(uint64_t seed, unsigned int nodes, const struct odmrp_config *config)
{
	struct mesh *mesh = calloc(1, sizeof(*mesh));
	struct odmrp_config defaults;

	assert_non_null(mesh);
	assert_in_range(nodes, 1, MESH_MAX_NODES);
	odmrp_config_defaults(&defaults);
	mesh->seed = seed;
	mesh->random = hash_mix(seed + 1, UINT64_C(0x9e3779b97f4a7c15));
	mesh->clock.now = USEC_PER_SEC;
	for (unsigned int id = 0; id < nodes; id++)
		mesh->nodes[mesh->node_count++] =
			node_create(mesh, id, config != NULL ? config : &defaults);
	return mesh;
}

void
mesh_destroy(struct mesh *mesh)
{
	struct frame *frame;
	struct frame *next;

	for (unsigned int i = 0; i < mesh->node_count; i++)
		node_destroy(mesh->nodes[i]);
	for (unsigned int i = 0; i < mesh->stream_count; i++)
		free(mesh->streams[i]);
	DL_FOREACH_SAFE(mesh->frames, frame, next)
		free(frame);
	free(mesh);
}

void
mesh_run(struct mesh *mesh, usec_t duration)
{
	usec_t end = mesh->clock.now + duration;
	usec_t next = timer_next(&mesh->clock.timers);

	while (next <= end)
		next = control_run(&mesh->clock, next > mesh->clock.now ? next : mesh->clock.now,
				   1);
	mesh->clock.now = end;
}

uint64_t
mesh_count(const struct mesh *mesh, enum odmrp_counter counter)
{
	uint64_t sum = 0;

	for (unsigned int i = 0; i < mesh->node_count; i++)
		sum += odmrp_counters(mesh->nodes[i]->router->odmrp)[counter];
	return sum;
}

static void
connect_ports(struct node *from, unsigned int from_port, struct node *to, unsigned int to_port)
{
	struct hearer *hearer = malloc(sizeof(*hearer));

	assert_non_null(hearer);
	*hearer = (struct hearer){.node = to, .port = to_port};
	LL_PREPEND(from->hearers[from_port], hearer);
}

void
mesh_link_one_way(struct mesh *mesh, unsigned int from, unsigned int to)
{
	connect_ports(mesh->nodes[from], RADIO_PORT, mesh->nodes[to], RADIO_PORT);
}

void
mesh_link(struct mesh *mesh, unsigned int a, unsigned int b)
{
	mesh_link_one_way(mesh, a, b);
	mesh_link_one_way(mesh, b, a);
}

void
mesh_cable(struct mesh *mesh, unsigned int a, unsigned int b, enum port_medium medium)
{
	unsigned int a_port = node_add_port(mesh->nodes[a], PORT_MESH, medium);
	unsigned int b_port = node_add_port(mesh->nodes[b], PORT_MESH, medium);

	connect_ports(mesh->nodes[a], a_port, mesh->nodes[b], b_port);
	connect_ports(mesh->nodes[b], b_port, mesh->nodes[a], a_port);
}

static void
disconnect(struct node *from, const struct node *to)
{
	for (unsigned int port = 0; port < from->port_count; port++) {
		struct hearer *hearer;

		LL_SEARCH_SCALAR(from->hearers[port], hearer, node, to);
		if (hearer != NULL) {
			LL_DELETE(from->hearers[port], hearer);
			free(hearer);
		}
	}
}

void
mesh_cut(struct mesh *mesh, unsigned int a, unsigned int b)
{
	disconnect(mesh->nodes[a], mesh->nodes[b]);
	disconnect(mesh->nodes[b], mesh->nodes[a]);
}

bool
mesh_hears(const struct mesh *mesh, unsigned int from, unsigned int to)
{
	struct hearer *hearer = NULL;

	for (unsigned int port = 0; hearer == NULL && port < mesh->nodes[from]->port_count; port++)
		LL_SEARCH_SCALAR(mesh->nodes[from]->hearers[port], hearer, node, mesh->nodes[to]);
	return hearer != NULL;
}

static void
arrive(struct control *clock, struct timer *timer)
{
	struct frame *frame = CONTAINER_OF(timer, struct frame, timer);
	struct node *node = frame->to;

	(void)clock;
	DL_DELETE(node->mesh->frames, frame);
	if (frame->is_control) {
		router_receive(node_router(node), frame->port, frame->src_mac, frame->bytes,
			       frame->len);
		node_run(node);
	} else {
		node_receive_data(node, frame->port, frame->bytes, frame->len);
	}
	free(frame);
}

static bool
chance(struct mesh *mesh, unsigned int percent)
{
	return percent > 0 && mesh_random(mesh, 100) < percent;
}

static void
launch(struct mesh *mesh, const struct frame *header, const uint8_t *packet)
{
	struct frame *frame = malloc(sizeof(*frame) + header->len);
	usec_t delay = MESH_LINK_DELAY;

	assert_non_null(frame);
	*frame = *header;
	memcpy(frame->bytes, packet, header->len);
	if (frame->is_control && chance(mesh, mesh->faults.delayed))
		delay += mesh_random(mesh, mesh->faults.longest_delay);
	DL_APPEND(mesh->frames, frame);
	control_arm(&mesh->clock, &frame->timer, delay);
}

void
mesh_transmit(struct node *from, unsigned int port, const uint8_t *dst_mac, const uint8_t *packet,
	      size_t len, bool is_control)
{
	struct frame header = {.timer.fire = arrive, .is_control = is_control, .len = len};
	struct mesh *mesh = from->mesh;
	const struct hearer *hearer;

	node_mac(from, port, header.src_mac);
	LL_FOREACH(from->hearers[port], hearer) {
		uint8_t mac[MAC_LEN];

		node_mac(hearer->node, hearer->port, mac);
		if ((dst_mac != NULL && memcmp(dst_mac, mac, MAC_LEN) != 0) ||
		    (is_control && chance(mesh, mesh->faults.lost)))
			continue;
		header.to = hearer->node;
		header.port = hearer->port;
		launch(mesh, &header, packet);
		if (is_control && chance(mesh, mesh->faults.doubled))
			launch(mesh, &header, packet);
	}
}
