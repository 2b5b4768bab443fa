/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Whole routers in virtual time: the real control plane, codec and forwarding decision, joined by
 * directed links. A seed fixes everything that happens. Failures end the running cmocka test.
 */

#ifndef TESTS_MESH_MESH_H
#define TESTS_MESH_MESH_H

#include "control/odmrp/inspect.h"
#include "tests/plane/plane.h"
#include "tests/unit/unit.h"

#define MESH_MAX_NODES 128
#define MESH_MAX_STREAMS 16
#define MESH_MAX_PACKETS 512 /* of a stream */
#define MESH_LINK_DELAY 200  /* microseconds */

#define MS(count) ((usec_t)(count)*USEC_PER_MS)
#define REFRESH MS(3000) /* the default */

/* Every node starts with these. */
enum {
	HOST_PORT,
	RADIO_PORT,
};

/* Someone who hears a port. */
struct hearer {
	struct node *node;
	unsigned int port;
	struct hearer *next;
};

struct node {
	struct plane plane;
	struct mesh *mesh;
	unsigned int id;
	struct router *router;
	struct timer wake;
	unsigned int port_count;
	struct hearer *hearers[MAX_PORTS];

	bool hosts_answer;     /* ARP, for any address */
	struct ip_addr sought; /* by the request that they are yet to answer */

	uint64_t control_sent; /* ODMRP packets */
	uint64_t data_sent;    /* into the mesh */
};

/* Numbered datagrams from a host, and how often each node's hosts got each of them. */
struct stream {
	struct node *node; /* with `port`, where the host is; change them to move it */
	unsigned int port;
	struct session_key key;
	struct timer timer;
	usec_t interval;
	unsigned int sent;
	unsigned int limit;
	bool joined[MESH_MAX_NODES];
	uint8_t received[MESH_MAX_NODES][MESH_MAX_PACKETS];
};

/* What befalls each control packet at each hearer, in percent. */
struct faults {
	unsigned int lost;
	unsigned int doubled;
	unsigned int delayed;
	usec_t longest_delay;
};

struct mesh {
	uint64_t seed;
	uint64_t random;
	struct control clock; /* only its time and timers are used */
	struct frame *frames;
	struct faults faults;
	/* If set, it sees each ODMRP packet as it is sent. */
	void (*tap)(const struct node *node, const struct datagram *datagram);
	unsigned int node_count;
	struct node *nodes[MESH_MAX_NODES];
	unsigned int stream_count;
	struct stream *streams[MESH_MAX_STREAMS];
};

/* Nodes with no links between them. `config` is NULL for the defaults. */
struct mesh *mesh_create(uint64_t seed, unsigned int nodes, const struct odmrp_config *config);
void mesh_destroy(struct mesh *mesh);
void mesh_run(struct mesh *mesh, usec_t duration);
/* Uniform from 0 to `bound` - 1. */
uint32_t mesh_random(struct mesh *mesh, uint32_t bound);

/* Links between the nodes' RADIO_PORTs. */
void mesh_link(struct mesh *mesh, unsigned int a, unsigned int b);
void mesh_link_one_way(struct mesh *mesh, unsigned int from, unsigned int to);
/* Removes every link between two nodes. */
void mesh_cut(struct mesh *mesh, unsigned int a, unsigned int b);
bool mesh_hears(const struct mesh *mesh, unsigned int from, unsigned int to);
/* A two-way link between a new port on each. */
void mesh_cable(struct mesh *mesh, unsigned int a, unsigned int b, enum port_medium medium);

/* Of one counter, over all nodes. */
uint64_t mesh_count(const struct mesh *mesh, enum odmrp_counter counter);

unsigned int node_add_port(struct node *node, enum port_role role, enum port_medium medium);
void node_set_port(struct node *node, unsigned int port, const struct control_port *state);
void node_configure(struct node *node, const struct odmrp_config *config);
/* Forgets all protocol state, as after a crash. Its hosts report their groups again. */
void node_restart(struct node *node);
/* Returns the router with its clock set. Call node_run() after using it. */
struct router *node_router(struct node *node);
void node_run(struct node *node);

/* A host on a node's HOST_PORT, and one of a family's groups. It sends nothing yet. */
struct stream *stream_create(struct mesh *mesh, unsigned int node, enum ip_family family,
			     unsigned int group);
/* The first goes out at once. */
void stream_send(struct stream *stream, unsigned int count, usec_t interval);
/* For any source of the stream's group, on the node's HOST_PORT. */
void stream_join(struct stream *stream, unsigned int node);
void stream_leave(struct stream *stream, unsigned int node);
/* How many datagrams, of those from `first` on, did not reach a node exactly once. */
unsigned int stream_faults(const struct stream *stream, unsigned int node, unsigned int first);
/* Fails unless those from `first` on, of which there must be some, reached every member once. */
void stream_assert_delivered(const struct stream *stream, unsigned int first);

#endif
