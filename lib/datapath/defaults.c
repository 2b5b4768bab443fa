/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/datapath.h"

void
datapath_config_defaults(struct datapath_config *config)
{
	*config = (struct datapath_config){
		.max_sessions = 65536,
		.history_kb = 2048,
		.held_packets = 4096,
	};
}
