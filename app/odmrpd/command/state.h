/* SPDX-License-Identifier: BSD-3-Clause */

/* What commands keep from one call to the next, for all clients: counters and baselines. */

#ifndef APP_ODMRPD_COMMAND_STATE_H
#define APP_ODMRPD_COMMAND_STATE_H

#include "app/odmrpd/monitor/counter_groups.h"

/* clang-format off */
#define COMMAND_COUNTERS(X) \
	X(COMMAND_CLIENTS_REFUSED, "command_clients_refused", \
	  "Clients turned away because the control socket had too many") \
	X(COMMAND_TOO_LONG, "command_too_long", "Commands refused for their length") \
	X(COMMAND_TRACES, "command_traces", "Traces and captures started") \
	X(COMMAND_TRACES_REFUSED, "command_traces_refused", \
	  "Traces and captures refused, as when too many were running") \
	X(COMMAND_TRACE_LOST, "command_trace_lost", \
	  "Records of traces and captures lost because their client fell behind")
/* clang-format on */

enum command_counter {
	COMMAND_COUNTERS(COUNTER_ENUM) COMMAND_COUNTER_COUNT
};

extern const struct counter_info command_counter_info[COMMAND_COUNTER_COUNT];

struct command_state {
	uint64_t counters[COMMAND_COUNTER_COUNT];

	/* Baselines: counters as they stood at the last `clear`. Commands show the gain since. */
	struct traffic_stats cleared_ports[MAX_PORTS];
	uint64_t cleared_links[MAX_PORTS][LINK_COUNTER_COUNT];
	struct datapath_stats *cleared_workers; /* NULL until first cleared */
	uint64_t cleared_groups[MAX_COUNTER_GROUPS][MAX_GROUP_COUNTERS];
};

/* Makes a removed port's number count from zero for the next port that gets it. */
void command_state_forget_port(struct command_state *state, const struct datapath *datapath,
			       unsigned int port);

#endif
