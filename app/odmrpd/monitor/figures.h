/* SPDX-License-Identifier: BSD-3-Clause */

/* The gauges and traffic figures that are exported beside the counters. For the control core. */

#ifndef APP_ODMRPD_MONITOR_FIGURES_H
#define APP_ODMRPD_MONITOR_FIGURES_H

#include "app/odmrpd/monitor/monitored.h"
#include "app/odmrpd/monitor/value.h"

/* clang-format off */
#define GAUGES(X) \
	X(GAUGE_STOPPED, "stopped", "1 after the stop command, otherwise 0") \
	X(GAUGE_SESSIONS, "sessions", "Sessions in the workers' table") \
	X(GAUGE_MAX_SESSIONS, "max_sessions", "Sessions that the table has room for") \
	X(GAUGE_SOURCES, "sources", "Sources that have a session") \
	X(GAUGE_GROUPS, "groups", "Groups that have a session") \
	X(GAUGE_NEIGHBORS, "neighbors", "Routers that this one hears") \
	X(GAUGE_HELD_PACKETS, "held_packets", "Packets that are waiting for their rule or mesh") \
	X(GAUGE_BUFFERS, "buffers", "Packet buffers in all") \
	X(GAUGE_BUFFERS_IN_USE, "buffers_in_use", "Packet buffers that are not free")

/* The totals that are kept for each port and for each worker. */
#define TRAFFIC_FIGURES(X) \
	X(TRAFFIC_RX_PACKETS, "rx_packets", "Frames received") \
	X(TRAFFIC_RX_BYTES, "rx_bytes", "Bytes received, with their Ethernet headers") \
	X(TRAFFIC_RX_DROPPED, "rx_dropped", "Received frames that were dropped") \
	X(TRAFFIC_TX_PACKETS, "tx_packets", "Frames sent") \
	X(TRAFFIC_TX_BYTES, "tx_bytes", "Bytes sent, with their Ethernet headers") \
	X(TRAFFIC_TX_DROPPED, "tx_dropped", "Frames that could not be sent")
/* clang-format on */

enum gauge {
	GAUGES(COUNTER_ENUM) GAUGE_COUNT
};

enum traffic_figure {
	TRAFFIC_FIGURES(COUNTER_ENUM) TRAFFIC_FIGURE_COUNT
};

extern const struct counter_info gauge_info[GAUGE_COUNT];
extern const struct counter_info traffic_figure_info[TRAFFIC_FIGURE_COUNT];

void figures_gauges(const struct monitored *monitored, uint64_t values[GAUGE_COUNT]);
uint64_t figures_traffic(const struct traffic_stats *traffic, enum traffic_figure figure);
/* Adds every traffic figure to a JSON object, by name. */
void figures_put_traffic(json_t *object, const struct traffic_stats *traffic);

#endif
