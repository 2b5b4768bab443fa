/* SPDX-License-Identifier: BSD-3-Clause */

/* `explain` for a unicast destination, which the session key holds in place of a group. */

#ifndef APP_ODMRPD_COMMAND_EXPLAIN_EXPLAIN_UNICAST_H
#define APP_ODMRPD_COMMAND_EXPLAIN_EXPLAIN_UNICAST_H

#include "app/odmrpd/command/call.h"

/* Answers the call. */
void explain_unicast(struct call *call);

#endif
