/* SPDX-License-Identifier: BSD-3-Clause */

/* Answering pings, and telling a sender why its unicast packet was dropped. */

#ifndef CONTROL_ADJACENCY_ICMP_H
#define CONTROL_ADJACENCY_ICMP_H

#include "control/adjacency/state.h"

/* Returns false if the message is not valid. */
bool icmp_receive(struct adjacency *adjacency, const struct peer *from,
		  const struct datagram *datagram);
/* Returns false if the packet, or the port's MTU, is too short to make an error from. */
bool icmp_send_error(struct adjacency *adjacency, const struct peer *from, const uint8_t *packet,
		     size_t len, struct unicast_cause cause);

#endif
