/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Commands that show and clear counters. Clearing only records a baseline for commands to subtract,
 * so the totals that monitoring exports never fall.
 */

#include <stdlib.h>

#include "app/odmrpd/command/catalog.h"
#include "app/odmrpd/command/state.h"
#include "app/odmrpd/monitor/figures.h"

/* Appends a row with the port's traffic, which it also leaves in `traffic`. */
static json_t *
port_row(json_t *rows, const struct call *call, unsigned int port, struct traffic_stats *traffic)
{
	json_t *row = value_row(rows);

	datapath_port_stats(call->context->datapath, port, traffic);
	counters_subtract(traffic, &call->state->cleared_ports[port], sizeof(*traffic));
	put(row, "port", value_port(&call->context->router->control, port));
	figures_put_traffic(row, traffic);
	return row;
}

static void
show_port_stats(struct call *call)
{
	struct traffic_stats traffic;
	json_t *rows = json_array();
	unsigned int port;

	PORTSET_FOREACH(port, call->arguments.ports)
		port_row(rows, call, port, &traffic);
	call_reply(call, rows);
}

static void
put_xstat(void *object, const char *name, uint64_t value)
{
	put(object, name, value_count(value));
}

static void
show_port_xstats(struct call *call)
{
	uint64_t link[LINK_COUNTER_COUNT];
	struct traffic_stats traffic;
	json_t *rows = json_array();
	unsigned int port;

	PORTSET_FOREACH(port, call->arguments.ports) {
		json_t *row = port_row(rows, call, port, &traffic);
		json_t *device = json_object();

		put_counters(row, verdict_info, traffic.verdicts, 0, VERDICT_COUNT);
		put_counters(row, tx_drop_info, traffic.tx_drops, 0, TX_DROP_COUNT);
		ports_link_counters(call->context->ports, port, link);
		counters_subtract(link, call->state->cleared_links[port], sizeof(link));
		put_counters(row, link_counter_info, link, 0, LINK_COUNTER_COUNT);
		ports_xstats(call->context->ports, port, put_xstat, device);
		put(row, "device", device);
	}
	call_reply(call, rows);
}

static void
clear_port_stats(struct call *call)
{
	const struct command_context *context = call->context;
	unsigned int port;

	PORTSET_FOREACH(port, call->arguments.ports) {
		datapath_port_stats(context->datapath, port, &call->state->cleared_ports[port]);
		ports_clear_stats(context->ports, port);
		ports_link_counters(context->ports, port, call->state->cleared_links[port]);
	}
	call_reply(call, json_pack("{so}", "cleared",
				   value_ports(&context->router->control, call->arguments.ports)));
}

static void
show_fwd_stats(struct call *call)
{
	const struct datapath_stats *cleared = call->state->cleared_workers;
	const struct datapath *datapath = call->context->datapath;
	json_t *workers = json_array();
	json_t *report = json_object();
	struct datapath_usage usage;
	struct datapath_stats stats;

	for (unsigned int worker = 0; worker < datapath_workers(datapath); worker++) {
		json_t *row = value_row(workers);

		datapath_worker_stats(datapath, worker, &stats);
		if (cleared != NULL)
			counters_subtract(&stats, &cleared[worker], sizeof(stats));
		put(row, "worker", value_count(worker));
		put(row, "forwarded", value_count(stats.traffic.verdicts[VERDICT_FORWARD]));
		figures_put_traffic(row, &stats.traffic);
	}
	datapath_usage(datapath, &usage);
	put(report, "stopped", json_boolean(ports_router_is_stopped(call->context->ports)));
	put(report, "sessions", value_count(usage.sessions));
	put(report, "max_sessions", value_count(usage.max_sessions));
	put(report, "held_packets", value_count(usage.held_packets));
	put(report, "buffers", value_count(usage.buffers));
	put(report, "buffers_in_use", value_count(usage.buffers_in_use));
	put(report, "workers", workers);
	call_reply(call, report);
}

static void
clear_fwd_stats(struct call *call)
{
	const struct datapath *datapath = call->context->datapath;
	struct datapath_stats *cleared = calloc(datapath_workers(datapath), sizeof(*cleared));

	if (cleared == NULL) {
		call_reply(call, NULL);
		return;
	}
	for (unsigned int worker = 0; worker < datapath_workers(datapath); worker++)
		datapath_worker_stats(datapath, worker, &cleared[worker]);
	free(call->state->cleared_workers);
	call->state->cleared_workers = cleared;
	call_reply(call, json_pack("{s[s]}", "cleared", "workers"));
}

static struct monitored
monitored_by(const struct call *call)
{
	const struct command_context *context = call->context;

	return (struct monitored){context->router, context->datapath, context->ports,
				  call->state->counters};
}

static void
list_counters(struct call *call, bool drops_only)
{
	const struct monitored monitored = monitored_by(call);
	uint64_t values[MAX_GROUP_COUNTERS];
	json_t *report = json_object();

	for (unsigned int i = 0; counter_groups[i].name != NULL; i++) {
		const struct counter_group *group = &counter_groups[i];

		group->read(&monitored, values);
		counters_subtract(values, call->state->cleared_groups[i],
				  group->count * sizeof(*values));
		put_counters(report, group->info, values, drops_only ? group->first_drop : 0,
			     drops_only ? group->end_of_drops : group->count);
	}
	call_reply(call, report);
}

static void
show_drops(struct call *call)
{
	list_counters(call, true);
}

static void
show_counters(struct call *call)
{
	list_counters(call, false);
}

static void
clear_counters(struct call *call)
{
	const struct monitored monitored = monitored_by(call);

	for (unsigned int i = 0; counter_groups[i].name != NULL; i++)
		counter_groups[i].read(&monitored, call->state->cleared_groups[i]);
	call_reply(call, json_pack("{s[s]}", "cleared", "counters"));
}

const struct command stats_commands[] = {
	{"show port stats PORT|all", "Frames and bytes in and out", show_port_stats, NULL},
	{"show port xstats PORT|all", "Every counter of a port and of its device", show_port_xstats,
	 LAYOUT_NONZERO},
	{"show fwd stats all", "Each worker's traffic, and the tables and buffers in use",
	 show_fwd_stats, NULL},
	{"show drops", "What was discarded, by reason", show_drops, LAYOUT_NONZERO},
	{"show counters", "Every counter of the router", show_counters, LAYOUT_NONZERO},
	{"clear port stats PORT|all", "Zero a port's stats and xstats", clear_port_stats, NULL},
	{"clear fwd stats all", "Zero the workers' traffic", clear_fwd_stats, NULL},
	{"clear counters", "Zero show drops and show counters", clear_counters, NULL},
	{0},
};
