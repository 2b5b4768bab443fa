/* SPDX-License-Identifier: BSD-3-Clause */

/* One router's control plane and ports. */

#include <netinet/if_ether.h>
#include <stdlib.h>
#include <utlist.h>

#include "tests/mesh/parts.h"

#define HISTORY_KB 8

static uint32_t
draw(void *context)
{
	const struct node *node = context;

	return mesh_random(node->mesh, UINT32_MAX);
}

static void
send_datagram(void *context, unsigned int port, const uint8_t *dst_mac,
	      const struct datagram *datagram)
{
	struct node *node = context;
	uint8_t packet[PLANE_MTU];
	int len;

	if (datagram->protocol != IPPROTO_UDP)
		return;
	len = datagram_write(datagram, packet, sizeof(packet));
	assert_true(len > 0);
	node->control_sent++;
	if (node->mesh->tap != NULL)
		node->mesh->tap(node, datagram);
	mesh_transmit(node, port, dst_mac, packet, (size_t)len, true);
}

static void
send_arp(void *context, unsigned int port, const uint8_t dst_mac[MAC_LEN], const uint8_t *message,
	 size_t len)
{
	struct node *node = context;

	(void)dst_mac;
	assert_int_equal(port, HOST_PORT);
	assert_int_equal(len, sizeof(struct ether_arp));
	if (node->hosts_answer)
		node->sought =
			ip_addr_from_wire(IP_V4, message + offsetof(struct ether_arp, arp_tpa));
}

/* Returns false if there was nothing to answer. */
static bool
answer_arp(struct node *node)
{
	struct ether_arp reply = {
		.ea_hdr = {htons(ARPHRD_ETHER), htons(ETHERTYPE_IP), MAC_LEN, 4,
			   htons(ARPOP_REPLY)},
		.arp_sha = {6},
	};

	if (ip_addr_is_unspecified(&node->sought))
		return false;
	memcpy(reply.arp_spa, ip_addr_wire(&node->sought), sizeof(reply.arp_spa));
	node->sought = (struct ip_addr){0};
	adjacency_receive(node->router->adjacency, HOST_PORT, reply.arp_sha,
			  (const uint8_t *)&reply, sizeof(reply),
			  (struct unicast_cause){.verdict = VERDICT_CONTROL, .is_arp = true});
	return true;
}

static usec_t
now(void *context)
{
	const struct node *node = context;

	return node->mesh->clock.now;
}

static void
emit(void *context, const struct plane_output *output)
{
	struct node *node = context;

	if (node->plane.policy.ports[output->port].role == PORT_HOST) {
		stream_deliver(node, output->ip, output->len);
	} else {
		node->data_sent++;
		mesh_transmit(node, output->port, output->next_hop, output->ip, output->len, false);
	}
}

struct router *
node_router(struct node *node)
{
	router_set_time(node->router, node->mesh->clock.now);
	return node->router;
}

void
node_run(struct node *node)
{
	usec_t next = router_run(node_router(node));

	if (answer_arp(node))
		next = router_run(node->router);
	if (!timer_is_armed(&node->wake) || next < node->wake.at)
		timer_arm(&node->mesh->clock.timers, &node->wake, next);
	plane_release(&node->plane);
}

void
node_receive_data(struct node *node, unsigned int port, const uint8_t *ip, size_t len)
{
	if (plane_receive(&node->plane, node->router, port, ip, len))
		node_run(node);
}

static void
wake(struct control *clock, struct timer *timer)
{
	(void)clock;
	node_run(CONTAINER_OF(timer, struct node, wake));
}

/* Starts the router if there is none. */
void
node_configure(struct node *node, const struct odmrp_config *config)
{
	struct control_env env = plane_env(&node->plane);
	struct membership_config membership;
	struct wire_config wire;
	const struct router_config all = {config, &wire, &membership};

	env.send = send_datagram;
	env.send_arp = send_arp;
	membership_config_defaults(&membership);
	wire_config_defaults(&wire);
	wire.format = config->classic.enabled ? WIRE_CLASSIC : WIRE_RFC5444;
	if (node->router == NULL)
		node->router = router_create(&all, &env, node->mesh->clock.now);
	else
		assert_int_equal(router_configure(node_router(node), &all), 0);
	assert_non_null(node->router);
	plane_configure(&node->plane, node->router);
	node_run(node);
}

void
node_mac(const struct node *node, unsigned int port, uint8_t mac[MAC_LEN])
{
	memcpy(mac, (const uint8_t[MAC_LEN]){2, 0, 0, 0, port, node->id}, MAC_LEN);
}

void
node_set_port(struct node *node, unsigned int port, const struct control_port *state)
{
	plane_set_port(&node->plane, node_router(node), port, state);
	node_run(node);
}

unsigned int
node_add_port(struct node *node, enum port_role role, enum port_medium medium)
{
	unsigned int port = node->port_count++;
	const uint8_t v4[] = {10, port, node->id, 1};
	const uint8_t v6[16] = {0xfe, 0x80, [13] = port, node->id, 1};
	const struct control_port state = {
		.name = role == PORT_HOST ? "host" : "mesh",
		.role = role,
		.medium = medium,
		.up = true,
		.mtu = PLANE_MTU,
		.addr = {ip_addr_from_wire(IP_V4, v4), ip_addr_from_wire(IP_V6, v6)},
	};

	assert_true(port < MAX_PORTS);
	node_set_port(node, port, &state);
	return port;
}

struct node *
node_create(struct mesh *mesh, unsigned int id, const struct odmrp_config *config)
{
	static const struct plane_ops ops = {now, draw, emit};
	struct node *node = calloc(1, sizeof(*node));

	assert_non_null(node);
	node->mesh = mesh;
	node->id = id;
	node->wake.fire = wake;
	plane_init(&node->plane, &ops, HISTORY_KB);
	node_configure(node, config);
	node_add_port(node, PORT_HOST, MEDIUM_WIRED);
	node_add_port(node, PORT_MESH, MEDIUM_RADIO);
	return node;
}

void
node_restart(struct node *node)
{
	struct router *old = node->router;

	plane_clear(&node->plane);
	node->router = NULL;
	node_configure(node, odmrp_running_config(old->odmrp));
	for (unsigned int port = 0; port < node->port_count; port++)
		node_set_port(node, port, &old->control.ports[port]);
	router_destroy(old);
	streams_rejoin(node);
}

void
node_destroy(struct node *node)
{
	struct hearer *hearer;
	struct hearer *next;

	router_destroy(node->router);
	plane_free(&node->plane);
	for (unsigned int port = 0; port < node->port_count; port++) {
		LL_FOREACH_SAFE(node->hearers[port], hearer, next)
			free(hearer);
	}
	free(node);
}
