/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The input is a series of events for a small mesh of whole routers: traffic, members, links,
 * ports, settings, restarts and forged messages. After each, the rules follow from the state and
 * the tables are within their limits. Left alone, the mesh falls silent and forgets everything.
 */

#include "tests/fuzz/forge.h"

#define NODES 4
#define STREAMS 4
#define MAX_EVENTS 64
#define MAX_SESSIONS 4
#define MAX_PER_SOURCE 3
#define MAX_NEIGHBORS 6
#define REFRESH_MS 400
/* Longer than any state can last, even if each node keeps the next one's alive. */
#define FORGETTING (60 * USEC_PER_SEC)

enum event {
	PASS_TIME,
	SEND,
	JOIN_OR_LEAVE,
	LINK_OR_CUT,
	FORGE,
	MOVE_SOURCE,
	FLIP_PORT,
	CONFIGURE,
	RESTART,
	SET_FAULTS,
	EVENTS,
};

static struct odmrp_config
config_of(uint8_t flags)
{
	static struct ip_prefix flooded = {{{[10] = 0xff, 0xff, 239, 1, 0, 0}}, 32};
	struct odmrp_config config;

	odmrp_config_defaults(&config);
	config.refresh_interval_ms = REFRESH_MS;
	config.max_validity_ms = 10 * REFRESH_MS;
	config.max_sessions = MAX_SESSIONS;
	config.max_sessions_per_source = MAX_PER_SOURCE;
	config.max_neighbors = MAX_NEIGHBORS;
	config.asym.max_loop_discoveries = 2;
	config.asym.enabled = !(flags & 1);
	config.repair.enabled = !(flags & 2);
	config.mac_retry.enabled = flags & 4;
	config.group_mesh.enabled = flags & 8;
	config.clustering.enabled = flags & 16;
	config.mobility.prediction = flags & 32;
	config.mobility.range_m = 250;
	config.mobility.motion = (struct motion){51, 1, flags >> 7, 0};
	config.flood = (struct prefix_list){&flooded, flags & 64 ? 1 : 0};
	return config;
}

static void
flip_link(struct mesh *mesh, unsigned int from, unsigned int to)
{
	if (mesh_hears(mesh, from, to))
		mesh_cut(mesh, from, to);
	else if (from != to)
		mesh_link_one_way(mesh, from, to);
}

static void
flip_port(struct node *node, unsigned int port)
{
	struct control_port state = node->router->control.ports[port];

	state.up = !state.up;
	node_set_port(node, port, &state);
}

/* An event is its kind, and a byte that names a node, a stream and another node or a port. */
static void
apply_event(struct mesh *mesh, struct input *input)
{
	enum event event = take_byte(input) % EVENTS;
	unsigned int byte = take_byte(input);
	struct node *node = mesh->nodes[byte % NODES];
	struct stream *stream = mesh->streams[byte / NODES % STREAMS];
	unsigned int other = byte / NODES / STREAMS % NODES;
	struct odmrp_config config;

	switch (event) {
	case SEND:
		stream_send(stream, 1 + 2 * other, MS(REFRESH_MS / 2));
		break;
	case JOIN_OR_LEAVE:
		(stream->joined[node->id] ? stream_leave : stream_join)(stream, node->id);
		break;
	case LINK_OR_CUT:
		flip_link(mesh, node->id, other);
		break;
	case FORGE:
		forge_message(node, stream, input);
		break;
	case MOVE_SOURCE:
		stream->node = node;
		break;
	case FLIP_PORT:
		flip_port(node, other % node->port_count);
		break;
	case CONFIGURE:
		config = config_of(take_byte(input));
		node_configure(node, &config);
		break;
	case RESTART:
		node_restart(node);
		break;
	case SET_FAULTS:
		mesh->faults = (struct faults){byte % 4 * 20, byte & 4 ? 20 : 0, byte / 8, MS(300)};
		break;
	default:
		mesh_run(mesh, (usec_t)20 * byte * byte);
	}
}

static portset_t
ports_up(const struct node *node, enum port_role role)
{
	portset_t ports = 0;

	for (unsigned int port = 0; port < node->port_count; port++) {
		if (node->plane.policy.ports[port].up &&
		    node->plane.policy.ports[port].role == role)
			ports |= PORT_BIT(port);
	}
	return ports;
}

static void
check_session(const struct node *node, const struct odmrp_session_view *view)
{
	const struct session_rule *rule = &view->rule;
	portset_t mesh_ports = ports_up(node, PORT_MESH);
	bool is_ours = rule->ingress != PORT_NONE;

	assert_non_null(table_find(&node->plane.sessions, &view->key));
	assert_int_equal(rule->host_out, membership_ports(node->router->membership, &view->key));
	assert_int_equal(rule->mesh_out & ~mesh_ports, 0);
	assert_int_equal(view->forwarding_ports & mesh_ports & ~rule->mesh_out, 0);
	assert_true(!is_ours || (ports_up(node, PORT_HOST) & PORT_BIT(rule->ingress)));
	assert_true(is_ours || !rule->hold);
	if (view->role == ODMRP_ROLE_FLOOD)
		assert_int_equal(rule->mesh_out, mesh_ports);
	else
		assert_int_equal(is_ours, view->role == ODMRP_ROLE_SOURCE);
	assert_true(view->role != ODMRP_ROLE_SOURCE || view->parent_count == 0);
	assert_true(view->reply != ODMRP_REPLY_PENDING || view->parent_count > 0);
}

static void
add_sessions(void *context, const struct odmrp_neighbor_view *neighbor)
{
	*(uint64_t *)context += neighbor->sessions;
}

static void
check_node(const struct node *node)
{
	struct odmrp *odmrp = node->router->odmrp;
	struct odmrp_cursor *cursor = odmrp_cursor_open(odmrp, NULL);
	struct odmrp_totals totals = odmrp_totals(odmrp);
	const uint64_t *counters = odmrp_counters(odmrp);
	struct odmrp_session_view view;
	uint64_t through_neighbors = 0;
	uint32_t listed = 0;

	for (; odmrp_cursor_next(cursor, &view); listed++)
		check_session(node, &view);
	odmrp_cursor_close(cursor);
	odmrp_neighbors(odmrp, add_sessions, &through_neighbors);

	assert_int_equal(listed, totals.sessions);
	assert_int_equal(listed, table_count(&node->plane.sessions));
	assert_int_equal(listed, counters[ODMRP_SESSIONS_CREATED] - counters[ODMRP_SESSIONS_ENDED]);
	assert_true(listed <= MAX_SESSIONS && listed <= totals.sources * MAX_PER_SOURCE);
	assert_true(totals.sources <= listed && totals.groups <= listed);
	assert_true(through_neighbors <= listed && totals.neighbors <= MAX_NEIGHBORS);
}

/* A diamond, with a cable beside one of its radio links. */
static struct mesh *
create_mesh(uint8_t flags)
{
	const struct odmrp_config config = config_of(flags);
	struct mesh *mesh = mesh_create(1, NODES, &config);

	mesh_cable(mesh, 2, 3, MEDIUM_WIRED);
	for (unsigned int id = 0; id < NODES; id++)
		mesh_link(mesh, id, (id + 1) % NODES);
	for (unsigned int i = 0; i < STREAMS; i++)
		stream_create(mesh, i % 2, i == 3 ? IP_V6 : IP_V4, i / 2);
	return mesh;
}

void
fuzz_one(struct input input)
{
	struct mesh *mesh = create_mesh(take_byte(&input));

	for (unsigned int events = 0; events < MAX_EVENTS && input.len > 0; events++) {
		apply_event(mesh, &input);
		for (unsigned int id = 0; id < NODES; id++)
			check_node(mesh->nodes[id]);
	}
	mesh_run(mesh, FORGETTING);
	for (unsigned int id = 0; id < NODES; id++) {
		struct odmrp_totals totals = odmrp_totals(mesh->nodes[id]->router->odmrp);

		check_node(mesh->nodes[id]);
		assert_int_equal(totals.sessions + totals.neighbors, 0);
	}
	mesh_destroy(mesh);
}

void
fuzz_seeds(void)
{
	/* Node 2 gets a stream from node 0, while links are cut and come back one-way. */
	static const uint8_t events[][2] = {
		{JOIN_OR_LEAVE, 0x02}, {SEND, 0x30},	 {PASS_TIME, 100},    {LINK_OR_CUT, 0x21},
		{PASS_TIME, 150},      {SEND, 0x30},	 {LINK_OR_CUT, 0x30}, {LINK_OR_CUT, 0x03},
		{LINK_OR_CUT, 0x21},   {PASS_TIME, 200},
	};
	uint8_t bytes[1 + sizeof(events)];

	memcpy(bytes + 1, events, sizeof(events));
	for (unsigned int bit = 0; bit <= 8; bit++) {
		bytes[0] = (uint8_t)(1U << bit);
		fuzz_seed(bytes, sizeof(bytes));
	}
}
