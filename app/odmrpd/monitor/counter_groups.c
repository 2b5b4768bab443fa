/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/monitor/counter_groups.h"

#include "app/odmrpd/command/state.h"
#include "control/membership/inspect.h"
#include "control/odmrp/inspect.h"

static void
read_verdicts(const struct monitored *monitored, uint64_t *values)
{
	struct datapath_stats stats;

	datapath_stats(monitored->datapath, &stats);
	memcpy(values, stats.traffic.verdicts, sizeof(stats.traffic.verdicts));
}

static void
read_tx_drops(const struct monitored *monitored, uint64_t *values)
{
	struct datapath_stats stats;

	datapath_stats(monitored->datapath, &stats);
	memcpy(values, stats.traffic.tx_drops, sizeof(stats.traffic.tx_drops));
}

static void
read_events(const struct monitored *monitored, uint64_t *values)
{
	struct datapath_stats stats;

	datapath_stats(monitored->datapath, &stats);
	memcpy(values, stats.events, sizeof(stats.events));
}

/* Ports on one device share its counters, which must count once. */
static void
read_links(const struct monitored *monitored, uint64_t *values)
{
	bool seen[UINT8_MAX + 1] = {false};
	uint64_t link[LINK_COUNTER_COUNT];

	memset(values, 0, sizeof(link));
	for (unsigned int port = 0; port < MAX_PORTS; port++) {
		const struct port_state *state = ports_get(monitored->ports, port);

		if (state == NULL || seen[state->link])
			continue;
		seen[state->link] = true;
		ports_link_counters(monitored->ports, port, link);
		for (unsigned int i = 0; i < LINK_COUNTER_COUNT; i++)
			values[i] += link[i];
	}
}

static void
read_router(const struct monitored *monitored, uint64_t *values)
{
	memcpy(values, monitored->router->counters, sizeof(monitored->router->counters));
}

static void
read_wire(const struct monitored *monitored, uint64_t *values)
{
	memcpy(values, wire_counters(monitored->router->wire),
	       WIRE_COUNTER_COUNT * sizeof(*values));
}

static void
read_odmrp(const struct monitored *monitored, uint64_t *values)
{
	memcpy(values, odmrp_counters(monitored->router->odmrp),
	       ODMRP_COUNTER_COUNT * sizeof(*values));
}

static void
read_membership(const struct monitored *monitored, uint64_t *values)
{
	memcpy(values, membership_counters(monitored->router->membership),
	       MEMBERSHIP_COUNTER_COUNT * sizeof(*values));
}

static void
read_adjacency(const struct monitored *monitored, uint64_t *values)
{
	memcpy(values, adjacency_counters(monitored->router->adjacency),
	       ADJACENCY_COUNTER_COUNT * sizeof(*values));
}

static void
read_commands(const struct monitored *monitored, uint64_t *values)
{
	memcpy(values, monitored->command_counters, COMMAND_COUNTER_COUNT * sizeof(*values));
}

const struct counter_group counter_groups[] = {
	{"verdict", verdict_info, VERDICT_COUNT, VERDICT_FIRST_DROP, VERDICT_COUNT, read_verdicts},
	{"transmit", tx_drop_info, TX_DROP_COUNT, 0, TX_DROP_COUNT, read_tx_drops},
	{"datapath", datapath_event_info, DATAPATH_EVENT_COUNT, 0, 0, read_events},
	{"link", link_counter_info, LINK_COUNTER_COUNT, 0, LINK_RX_SPLIT, read_links},
	{"control", router_counter_info, ROUTER_COUNTER_COUNT, 0, ROUTER_COUNTER_COUNT,
	 read_router},
	{"wire", wire_counter_info, WIRE_COUNTER_COUNT, WIRE_BAD_DESTINATION, WIRE_COUNTER_COUNT,
	 read_wire},
	{"odmrp", odmrp_counter_info, ODMRP_COUNTER_COUNT, ODMRP_SESSION_LIMIT, ODMRP_JITTER_CUT,
	 read_odmrp},
	{"membership", membership_counter_info, MEMBERSHIP_COUNTER_COUNT, MEMBERSHIP_BAD_LENGTH,
	 MEMBERSHIP_COUNTER_COUNT, read_membership},
	{"adjacency", adjacency_counter_info, ADJACENCY_COUNTER_COUNT, ADJACENCY_INVALID,
	 ADJACENCY_COUNTER_COUNT, read_adjacency},
	{"command", command_counter_info, COMMAND_COUNTER_COUNT, 0, 0, read_commands},
	{0},
};

_Static_assert(ARRAY_SIZE(counter_groups) <= MAX_COUNTER_GROUPS + 1, "too many counter groups");

void
counters_subtract(void *now, const void *before, size_t size)
{
	const uint64_t *old = before;
	uint64_t *values = now;

	for (size_t i = 0; i < size / sizeof(*values); i++)
		values[i] = counter_gain(values[i], old[i]);
}
