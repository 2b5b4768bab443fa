/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/engine/engine.h"

#include <stdlib.h>

#define EXTENSION_COUNTER_INFO(ops, counters, settings) counters(COUNTER_INFO)

const struct counter_info odmrp_counter_info[] = {ODMRP_COUNTERS(COUNTER_INFO)
							  ODMRP_EXTENSIONS(EXTENSION_COUNTER_INFO)};

bool
engine_can_route(const struct odmrp *odmrp, const struct session_key *key)
{
	return ip_addr_is_routable_source(&key->source) &&
	       control_routes_to(odmrp->control, &key->group) &&
	       ip_addr_family(&key->source) == ip_addr_family(&key->group);
}

bool
engine_owns_address(const struct odmrp *odmrp, const struct ip_addr *addr)
{
	enum ip_family family = ip_addr_family(addr);
	unsigned int port;

	PORTSET_FOREACH(port, odmrp->signalling_ports[family]) {
		if (ip_addr_equal(addr, &odmrp->control->ports[port].addr[family]))
			return true;
	}
	return false;
}

bool
engine_extend_if_late(struct odmrp *odmrp, struct timer *timer)
{
	usec_t ack_timeout = from_ms(odmrp->config.ack_timeout_ms);

	if (engine_now(odmrp) - timer->at <= ack_timeout / 2)
		return false;
	control_arm(odmrp->control, timer, ack_timeout);
	return true;
}

void *
engine_alloc(struct odmrp *odmrp, size_t size)
{
	void *memory = calloc(1, size);

	if (memory == NULL)
		odmrp->counters[ODMRP_NO_MEMORY]++;
	return memory;
}

void *
engine_insert(struct odmrp *odmrp, struct table *table, size_t size, size_t key_offset,
	      const void *key)
{
	void *entry = table_insert(table, size, key_offset, key);

	if (entry == NULL)
		odmrp->counters[ODMRP_NO_MEMORY]++;
	return entry;
}

struct odmrp_message *
engine_copy_message(struct odmrp *odmrp, const struct odmrp_message *message)
{
	bool is_query = message->kind == ODMRP_JOIN_QUERY;
	struct odmrp_message *copy;
	size_t extra = 0;

	if (is_query)
		extra = message->query.unknown_len + message->query.data.len;
	else if (message->kind != ODMRP_JOIN_REPLY)
		extra = message->loop.count * sizeof(*message->loop.list);

	copy = engine_alloc(odmrp, sizeof(*copy) + extra);
	if (copy == NULL)
		return NULL;
	*copy = *message;
	if (is_query && message->query.data.len > 0)
		copy->query.data.ip = memcpy(copy + 1, message->query.data.ip, extra);
	else if (extra > 0 && is_query)
		copy->query.unknown = memcpy(copy + 1, message->query.unknown, extra);
	else if (extra > 0)
		copy->loop.list = memcpy(copy + 1, message->loop.list, extra);
	return copy;
}

void
engine_read_ports(struct odmrp *odmrp)
{
	odmrp->mesh_ports = 0;
	odmrp->radio_ports = 0;
	memset(odmrp->signalling_ports, 0, sizeof(odmrp->signalling_ports));
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		const struct control_port *state = &odmrp->control->ports[port];

		if (state->name == NULL || !state->up || state->role != PORT_MESH)
			continue;
		odmrp->mesh_ports |= PORT_BIT(port);
		if (state->medium == MEDIUM_RADIO)
			odmrp->radio_ports |= PORT_BIT(port);
		for (unsigned int family = 0; family < IP_FAMILIES; family++) {
			if (!ip_addr_is_unspecified(&state->addr[family]))
				odmrp->signalling_ports[family] |= PORT_BIT(port);
		}
	}
	if (odmrp->config.format.ipv4_only)
		odmrp->signalling_ports[IP_V6] = 0;
}
