/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port_sync.h"

#include <errno.h>
#include <stdlib.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/addresses.h"
#include "control/odmrp/inspect.h"

/* The most sessions that one listing of groups looks at, so that it stays quick. */
#define LISTING_BUDGET 1024U

static int
compare_keys(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct session_key));
}

static bool
has_join(const struct join_list *list, const struct session_key *key)
{
	return list->count > 0 &&
	       bsearch(key, list->items, list->count, sizeof(*key), compare_keys) != NULL;
}

static int
copy_sorted(struct join_list *copy, const struct join_list *list)
{
	*copy = (struct join_list){0};
	if (list->count == 0)
		return 0;
	copy->items = calloc(list->count, sizeof(*list->items));
	if (copy->items == NULL)
		return -ENOMEM;
	copy->count = list->count;
	memcpy(copy->items, list->items, list->count * sizeof(*list->items));
	qsort(copy->items, copy->count, sizeof(*copy->items), compare_keys);
	return 0;
}

static void
add_join(struct port_sync *sync, unsigned int port, const struct session_key *key)
{
	static const char kind;
	int ret = membership_join(sync->router->membership, port, key);

	if (ret < 0 && ret != -EEXIST)
		log_limited(RTE_LOG_ERR, &kind, "port %s: cannot join %s: %s",
			    sync->router->control.ports[port].name, ip_addr_text(&key->group).s,
			    ret == -ENOSPC ? "the port's limit on groups or sources is reached"
					   : strerror(-ret));
}

/* Applies only what changed in the `join` key, so `join` and `leave` commands outlast a reload. */
static int
sync_joins(struct port_sync *sync, unsigned int port, const struct join_list *configured)
{
	struct join_list *old = &sync->joins[port];
	struct join_list wanted;

	if (copy_sorted(&wanted, configured) < 0)
		return -ENOMEM;
	for (unsigned int i = 0; i < wanted.count; i++) {
		if (!has_join(old, &wanted.items[i]))
			add_join(sync, port, &wanted.items[i]);
	}
	for (unsigned int i = 0; i < old->count; i++) {
		if (!has_join(&wanted, &old->items[i]))
			membership_leave(sync->router->membership, port, &old->items[i]);
	}
	free(old->items);
	*old = wanted;
	return 0;
}

static bool
is_up(const struct port_sync *sync, const struct port_state *state)
{
	return state->up && !ports_router_is_stopped(sync->ports);
}

/* Withdraws a port that a reload removed, even if another port has taken over its number. */
static void
withdraw_if_gone(struct port_sync *sync, unsigned int port)
{
	const struct control_port *old = &sync->router->control.ports[port];
	const struct port_state *state = ports_get(sync->ports, port);
	struct membership_port_config defaults;

	if (old->name == NULL || (state != NULL && strcmp(old->name, state->config->name) == 0 &&
				  old->role == state->config->role))
		return;
	sync->removed(sync, port);
	sync_joins(sync, port, &(struct join_list){0});
	membership_port_config_defaults(&defaults);
	router_set_port(sync->router, port, &(struct control_port){0}, &defaults);
}

static int
sync_control_port(struct port_sync *sync, unsigned int port)
{
	const struct port_state *state = ports_get(sync->ports, port);
	struct control_port next;

	if (state == NULL)
		return 0;
	next = (struct control_port){
		.name = state->config->name,
		.role = state->config->role,
		.medium = state->config->medium,
		.up = is_up(sync, state),
		.mtu = state->mtu,
		.addr = {state->control_addr[IP_V4], state->control_addr[IP_V6]},
	};
	router_set_port(sync->router, port, &next, &state->config->membership);
	return sync_joins(sync, port, &state->config->join);
}

int
port_sync_all(struct port_sync *sync, const struct odmrp_config *protocol)
{
	int ret;

	for (unsigned int port = 0; port < MAX_PORTS; port++)
		withdraw_if_gone(sync, port);
	/* The workers come first: the protocols send as soon as they see a port come up. */
	ret = port_sync_workers(sync, protocol);
	for (unsigned int port = 0; port < MAX_PORTS && ret == 0; port++)
		ret = sync_control_port(sync, port);
	return ret;
}

/* A host port accepts sources from its own subnets and from its `sources` key. */
static int
collect_sources(struct prefix_list *sources, const struct port_state *state)
{
	const struct prefix_list *parts[] = {&state->addresses, &state->config->sources};

	sources->items = calloc(parts[0]->count + parts[1]->count + 1, sizeof(*sources->items));
	if (sources->items == NULL)
		return -ENOMEM;
	for (size_t part = 0; part < ARRAY_SIZE(parts); part++) {
		for (unsigned int i = 0; i < parts[part]->count; i++)
			sources->items[sources->count++] = parts[part]->items[i];
	}
	return 0;
}

static int
describe_port(const struct port_sync *sync, unsigned int port, struct forward_port *out)
{
	const struct port_state *state = ports_get(sync->ports, port);

	if (state == NULL)
		return 0;

	*out = (struct forward_port){
		.up = is_up(sync, state),
		.role = state->config->role,
		.medium = state->config->medium,
		.link = (uint8_t)state->link,
		.vlan = (uint16_t)state->config->vlan,
		.mtu = state->mtu,
		.min_ttl = (uint8_t)state->config->min_ttl,
		.allow_groups = state->config->allow_groups,
		.deny_groups = state->config->deny_groups,
		.kernel = port_kernel_place(state->config),
		.addresses = state->addresses,
	};
	memcpy(out->mac, state->mac, MAC_LEN);
	if (out->role != PORT_HOST)
		return 0;
	for (enum ip_family family = IP_V4; family < IP_FAMILIES; family++)
		out->designated[family] =
			membership_is_designated(sync->router->membership, port, family);
	return collect_sources(&out->sources, state);
}

/* Adds the addresses that are the router's own. A tap's belong to the kernel at its far end. */
static int
collect_own_addresses(struct prefix_list *own, const struct port_state *state)
{
	struct ip_prefix address = address_alone(&state->control_addr[IP_V6]);
	int ret = addresses_add(own, &address);

	if (state->config->kind == PORT_TAP)
		return ret;
	for (unsigned int i = 0; i < state->addresses.count && ret == 0; i++) {
		address = address_alone(&state->addresses.items[i].addr);
		ret = addresses_add(own, &address);
	}
	return ret;
}

static int
describe_unicast(const struct port_sync *sync, const struct odmrp_config *protocol,
		 struct forward_policy *policy)
{
	int ret = 0;

	policy->unicast = protocol->unicast.prefixes;
	if (policy->unicast.count == 0)
		return 0;
	policy->kernel_addresses = *ports_kernel_addresses(sync->ports);
	for (unsigned int port = 0; port < MAX_PORTS && ret == 0; port++) {
		const struct port_state *state = ports_get(sync->ports, port);

		if (state != NULL)
			ret = collect_own_addresses(&policy->own_addresses, state);
	}
	return ret;
}

int
port_sync_workers(struct port_sync *sync, const struct odmrp_config *protocol)
{
	struct forward_policy policy = {
		.flood = protocol->flood,
		.piggyback = protocol->classic.enabled,
		.data_jitter_us = protocol->data_jitter_us,
	};
	unsigned int link_count;
	const struct link *links = ports_links(sync->ports, &link_count);
	int ret = describe_unicast(sync, protocol, &policy);

	sync->router->designation_changed = false;
	for (unsigned int port = 0; port < MAX_PORTS && ret == 0; port++)
		ret = describe_port(sync, port, &policy.ports[port]);
	if (ret == 0)
		ret = datapath_configure(sync->datapath, &policy, links, link_count);
	if (ret == 0)
		adjacency_set_policy(sync->router->adjacency, datapath_policy(sync->datapath));
	free(policy.own_addresses.items);
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		free(policy.ports[port].sources.items);
	return ret;
}

static void
list_session_groups(struct odmrp *odmrp, struct group_list *list)
{
	struct odmrp_cursor *cursor = odmrp_cursor_open(odmrp, NULL);
	struct odmrp_session_view session;

	for (unsigned int seen = 0; cursor != NULL && odmrp_cursor_next(cursor, &session); seen++) {
		list->overflowed |= seen == LISTING_BUDGET;
		if (list->overflowed)
			break;
		if (session.role != ODMRP_ROLE_IDLE && ip_addr_is_multicast(&session.key.group))
			group_list_add(list, &session.key.group);
	}
	odmrp_cursor_close(cursor);
}

void
port_sync_list_groups(const struct port_sync *sync, struct group_list *list)
{
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		const struct join_list *joins = &sync->joins[port];

		for (unsigned int i = 0; i < joins->count && !list->overflowed; i++)
			group_list_add(list, &joins->items[i].group);
	}
	list_session_groups(sync->router->odmrp, list);
}

void
port_sync_release(struct port_sync *sync)
{
	for (unsigned int port = 0; port < MAX_PORTS; port++)
		free(sync->joins[port].items);
}
