/* SPDX-License-Identifier: BSD-3-Clause */

/* Commands for unicast sessions and the hosts that they lead to. */

#ifndef APP_ODMRPD_COMMAND_HANDLERS_UNICAST_PATHS_H
#define APP_ODMRPD_COMMAND_HANDLERS_UNICAST_PATHS_H

#include "lib/forward/rule.h"

/* The port on which a unicast session leaves, or PORT_NONE. */
unsigned int unicast_next_port(const struct session_rule *rule);

#endif
