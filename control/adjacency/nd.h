/* SPDX-License-Identifier: BSD-3-Clause */

/* Finding IPv6 hosts, and answering for our own addresses, with neighbour discovery. */

#ifndef CONTROL_ADJACENCY_ND_H
#define CONTROL_ADJACENCY_ND_H

#include "control/adjacency/state.h"

void nd_probe(struct adjacency *adjacency, unsigned int port, const struct ip_addr *target);
/* Returns false if the message is not valid. */
bool nd_receive(struct adjacency *adjacency, const struct peer *from,
		const struct datagram *datagram);

#endif
