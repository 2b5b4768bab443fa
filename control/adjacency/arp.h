/* SPDX-License-Identifier: BSD-3-Clause */

/* Finding IPv4 hosts, and answering for our own addresses, with ARP. */

#ifndef CONTROL_ADJACENCY_ARP_H
#define CONTROL_ADJACENCY_ARP_H

#include "control/adjacency/state.h"

void arp_probe(struct adjacency *adjacency, unsigned int port, const struct ip_addr *target);
/* Returns false if the message is not valid. */
bool arp_receive(struct adjacency *adjacency, unsigned int port, const uint8_t *message,
		 size_t len);

#endif
