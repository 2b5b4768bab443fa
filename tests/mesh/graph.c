/* SPDX-License-Identifier: BSD-3-Clause */

#include "tests/mesh/graph.h"

#include <math.h>
#include <utlist.h>

#define RANGE 100.0
#define AREA_PER_NODE 5000.0 /* about six neighbours in range */

struct point {
	double x;
	double y;
};

static double
apart(struct point a, struct point b)
{
	return hypot(a.x - b.x, a.y - b.y);
}

static void
scatter(struct mesh *mesh, struct point *points)
{
	uint32_t side = (uint32_t)sqrt(AREA_PER_NODE * mesh->node_count);

	for (unsigned int i = 0; i < mesh->node_count; i++) {
		points[i].x = mesh_random(mesh, side);
		points[i].y = mesh_random(mesh, side);
	}
}

unsigned int
graph_size(uint64_t seed)
{
	return seed % 10 == 0 ? 100 - seed / 10 % 8 * 10 : 2 + seed % 23;
}

void
graph_line(struct mesh *mesh)
{
	for (unsigned int i = 1; i < mesh->node_count; i++)
		mesh_link(mesh, i - 1, i);
}

/* Cables the closest two nodes of which only one can be reached. False if all can. */
static bool
bridge_a_gap(struct mesh *mesh, const struct point *points)
{
	uint8_t hops[MESH_MAX_NODES];
	double least = INFINITY;
	unsigned int inside = 0;
	unsigned int outside = 0;

	graph_distances(mesh, 0, hops);
	for (unsigned int a = 0; a < mesh->node_count; a++) {
		for (unsigned int b = 0; b < mesh->node_count; b++) {
			if (hops[a] == GRAPH_UNREACHABLE || hops[b] != GRAPH_UNREACHABLE ||
			    apart(points[a], points[b]) >= least)
				continue;
			least = apart(points[a], points[b]);
			inside = a;
			outside = b;
		}
	}
	if (outside != 0)
		mesh_cable(mesh, inside, outside,
			   mesh_random(mesh, 2) ? MEDIUM_WIRED : MEDIUM_RADIO);
	return outside != 0;
}

void
graph_connected(struct mesh *mesh)
{
	struct point points[MESH_MAX_NODES] = {0};
	unsigned int far = mesh_random(mesh, mesh->node_count);

	scatter(mesh, points);
	for (unsigned int a = 0; a < mesh->node_count; a++) {
		for (unsigned int b = 0; b < a; b++) {
			if (apart(points[a], points[b]) <= RANGE)
				mesh_link(mesh, a, b);
		}
	}
	if (far != 0)
		mesh_cable(mesh, 0, far, MEDIUM_WIRED);
	while (bridge_a_gap(mesh, points))
		continue;
}

void
graph_unequal(struct mesh *mesh)
{
	struct point points[MESH_MAX_NODES] = {0};

	scatter(mesh, points);
	for (unsigned int from = 0; from < mesh->node_count; from++) {
		double range = RANGE * (40 + mesh_random(mesh, 130)) / 100;

		for (unsigned int to = 0; to < mesh->node_count; to++) {
			if (to != from && apart(points[from], points[to]) <= range)
				mesh_link_one_way(mesh, from, to);
		}
	}
}

void
graph_distances(const struct mesh *mesh, unsigned int from, uint8_t hops[MESH_MAX_NODES])
{
	const struct node *queue[MESH_MAX_NODES] = {mesh->nodes[from]};
	unsigned int queued = 1;

	memset(hops, GRAPH_UNREACHABLE, MESH_MAX_NODES);
	hops[from] = 0;
	for (unsigned int i = 0; i < queued; i++) {
		for (unsigned int port = 0; port < queue[i]->port_count; port++) {
			const struct hearer *hearer;

			LL_FOREACH(queue[i]->hearers[port], hearer) {
				if (hops[hearer->node->id] != GRAPH_UNREACHABLE)
					continue;
				hops[hearer->node->id] = hops[queue[i]->id] + 1;
				queue[queued++] = hearer->node;
			}
		}
	}
}

void
graph_add_streams(struct mesh *mesh)
{
	enum ip_family family = mesh_random(mesh, IP_FAMILIES);
	unsigned int first = mesh_random(mesh, mesh->node_count);
	unsigned int second =
		(first + 1 + mesh_random(mesh, mesh->node_count - 1)) % mesh->node_count;

	stream_create(mesh, first, family, 1);
	stream_create(mesh, first, family, 2);
	stream_create(mesh, second, family, 1);
	stream_create(mesh, second, family == IP_V4 ? IP_V6 : IP_V4, 1);
	for (unsigned int i = 0; i < mesh->stream_count; i++) {
		for (unsigned int members = 1 + mesh->node_count / 8; members > 0; members--)
			stream_join(mesh->streams[i], mesh_random(mesh, mesh->node_count));
	}
}
