/* SPDX-License-Identifier: BSD-3-Clause */

/* Topologies and traffic for the simulator, drawn from its seed. */

#ifndef TESTS_MESH_GRAPH_H
#define TESTS_MESH_GRAPH_H

#include "tests/mesh/mesh.h"

#define GRAPH_UNREACHABLE UINT8_MAX

/* A size from 2 to 100 for a seed. Most are small, which keeps hundreds of runs quick. */
unsigned int graph_size(uint64_t seed);

/* Links each node to the next. */
void graph_line(struct mesh *mesh);

/* Two-way links that connect all nodes: radios of equal range, and some cables of each medium. */
void graph_connected(struct mesh *mesh);

/* Radios of unequal range, so that many links are one-way and some nodes are cut off. */
void graph_unequal(struct mesh *mesh);

/* Hops along the links from one node to each, or GRAPH_UNREACHABLE. */
void graph_distances(const struct mesh *mesh, unsigned int from, uint8_t hops[MESH_MAX_NODES]);

/* Streams that share sources and groups, in both families, each group with random members. */
void graph_add_streams(struct mesh *mesh);

#endif
