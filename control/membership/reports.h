/* SPDX-License-Identifier: BSD-3-Clause */

/* What hosts' reports do to a group (RFC 3376, 6.4 and 7.3.2; RFC 3810, 7.4 and 8.3.2). */

#ifndef CONTROL_MEMBERSHIP_REPORTS_H
#define CONTROL_MEMBERSHIP_REPORTS_H

#include "control/membership/message.h"

struct lan;

/* Applies a host's join, leave or report to the LAN's groups. */
void reports_receive(struct lan *lan, const struct ip_addr *sender,
		     const struct membership_message *message);

/* Whether a report names a routable group. Every neighbour's kernel reports link-local ones. */
bool reports_name_routable_group(const struct membership_message *message);

#endif
