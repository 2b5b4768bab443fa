/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/command/catalog.h"

const struct command *const command_catalog[] = {
	port_commands,
	stats_commands,
	session_commands,
	extension_commands,
	mobility_commands,
	cluster_commands,
	neighbor_commands,
	member_commands,
	unicast_commands,
	explain_commands,
	top_commands,
	trace_commands,
	control_trace_commands,
	capture_commands,
	setting_commands,
	shell_commands,
	NULL,
};
