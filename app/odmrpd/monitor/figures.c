/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/monitor/figures.h"

#include "control/odmrp/inspect.h"

const struct counter_info gauge_info[] = {GAUGES(COUNTER_INFO)};
const struct counter_info traffic_figure_info[] = {TRAFFIC_FIGURES(COUNTER_INFO)};

void
figures_gauges(const struct monitored *monitored, uint64_t values[GAUGE_COUNT])
{
	struct odmrp_totals totals = odmrp_totals(monitored->router->odmrp);
	struct datapath_usage usage;

	datapath_usage(monitored->datapath, &usage);
	values[GAUGE_STOPPED] = ports_router_is_stopped(monitored->ports);
	values[GAUGE_SESSIONS] = usage.sessions;
	values[GAUGE_MAX_SESSIONS] = usage.max_sessions;
	values[GAUGE_SOURCES] = totals.sources;
	values[GAUGE_GROUPS] = totals.groups;
	values[GAUGE_NEIGHBORS] = totals.neighbors;
	values[GAUGE_HELD_PACKETS] = usage.held_packets;
	values[GAUGE_BUFFERS] = usage.buffers;
	values[GAUGE_BUFFERS_IN_USE] = usage.buffers_in_use;
}

uint64_t
figures_traffic(const struct traffic_stats *traffic, enum traffic_figure figure)
{
	const uint64_t values[TRAFFIC_FIGURE_COUNT] = {
		[TRAFFIC_RX_PACKETS] = traffic->rx_packets,
		[TRAFFIC_RX_BYTES] = traffic->rx_bytes,
		[TRAFFIC_RX_DROPPED] = traffic->rx_dropped,
		[TRAFFIC_TX_PACKETS] = traffic->tx_packets,
		[TRAFFIC_TX_BYTES] = traffic->tx_bytes,
		[TRAFFIC_TX_DROPPED] = traffic->tx_dropped,
	};

	return values[figure];
}

void
figures_put_traffic(json_t *object, const struct traffic_stats *traffic)
{
	for (enum traffic_figure i = 0; i < TRAFFIC_FIGURE_COUNT; i++)
		put(object, traffic_figure_info[i].name, value_count(figures_traffic(traffic, i)));
}
