/* SPDX-License-Identifier: BSD-3-Clause */

/* Static membership. It stands beside what hosts report, so that neither can undo the other. */

#ifndef CONTROL_MEMBERSHIP_JOINS_H
#define CONTROL_MEMBERSHIP_JOINS_H

#include "control/table.h"
#include "lib/common.h"
#include "lib/packet/session_key.h"

struct membership_port;

struct join {
	struct table_entry entry;
	struct session_key key; /* the source is zeroed for any */
};

bool joins_want(const struct membership_port *port, const struct session_key *key);
/* Frees them all, without telling the listener. */
void joins_clear(struct membership_port *port);

#endif
