/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/state.h"

const struct counter_info command_counter_info[] = {COMMAND_COUNTERS(COUNTER_INFO)};

void
command_state_forget_port(struct command_state *state, const struct datapath *datapath,
			  unsigned int port)
{
	datapath_port_stats(datapath, port, &state->cleared_ports[port]);
	memset(state->cleared_links[port], 0, sizeof(state->cleared_links[port]));
}
