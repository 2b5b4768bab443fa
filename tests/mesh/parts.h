/* SPDX-License-Identifier: BSD-3-Clause */

/* What the simulator's files ask of each other. Tests need only mesh.h. */

#ifndef TESTS_MESH_PARTS_H
#define TESTS_MESH_PARTS_H

#include "tests/mesh/mesh.h"

/* Puts a packet on a port's links. `dst_mac` is NULL for all who hear it. */
void mesh_transmit(struct node *from, unsigned int port, const uint8_t *dst_mac,
		   const uint8_t *packet, size_t len, bool is_control);

struct node *node_create(struct mesh *mesh, unsigned int id, const struct odmrp_config *config);
void node_destroy(struct node *node);
void node_mac(const struct node *node, unsigned int port, uint8_t mac[MAC_LEN]);
void node_receive_data(struct node *node, unsigned int port, const uint8_t *ip, size_t len);

/* A data packet reached a node's hosts. */
void stream_deliver(struct node *node, const uint8_t *ip, size_t len);
/* Gives a new router the node's memberships. */
void streams_rejoin(struct node *node);

#endif
