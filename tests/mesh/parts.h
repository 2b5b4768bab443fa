/* SPDX-License-Identifier: BSD-3-Clause */

/* What the simulator's files ask of each other. Tests need only mesh.h. */

#ifndef TESTS_MESH_PARTS_H
#define TESTS_MESH_PARTS_H

#include "tests/mesh/mesh.h"

#define MESH_MTU 1500

/* Puts a packet on a port's links. `dst_mac` is NULL for all who hear it. */
void mesh_transmit(struct node *from, unsigned int port, const uint8_t *dst_mac,
		   const uint8_t *packet, size_t len, bool is_control);

struct node *node_create(struct mesh *mesh, unsigned int id, const struct odmrp_config *config);
void node_destroy(struct node *node);
void node_mac(const struct node *node, unsigned int port, uint8_t mac[MAC_LEN]);

/* A node's workers. The first three are a struct control_env's. */
int plane_session_set(void *context, const struct session_key *key,
		      const struct session_rule *rule);
void plane_session_remove(void *context, const struct session_key *key);
uint64_t plane_session_packets(void *context, const struct session_key *key);
/* So are these two. */
portset_t plane_piggyback_pass(void *context, unsigned int port, uint8_t *ip, size_t len);
void plane_piggyback_deliver(void *context, unsigned int port, const uint8_t *ip, size_t len);
void plane_receive(struct node *node, unsigned int port, const uint8_t *ip, size_t len);
/* Judges the held packets again. */
void plane_release(struct node *node);
void plane_clear(struct node *node);

/* A data packet reached a node's hosts. */
void stream_deliver(struct node *node, const uint8_t *ip, size_t len);
/* Gives a new router the node's memberships. */
void streams_rejoin(struct node *node);

#endif
