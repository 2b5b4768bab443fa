/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The kernel sees all unicast on the interfaces that we share with it. This follows what it takes
 * for itself, and keeps it from answering for what we route. It does nothing without prefixes.
 */

#ifndef APP_ODMRPD_PORT_KERNEL_COEXISTENCE_H
#define APP_ODMRPD_PORT_KERNEL_COEXISTENCE_H

#include "app/odmrpd/port/ports.h"

struct coexistence {
	struct prefix_list addresses; /* on all its interfaces, each as a prefix of one address */
	struct prefix_list silenced;  /* the prefixes that we gave a blackhole route */
	portset_t forwarding[IP_FAMILIES]; /* the ports whose packets it would forward too */
};

/* `states` has MAX_PORTS entries. Returns true if the addresses have changed. */
bool coexistence_refresh(struct coexistence *kernel, const struct prefix_list *unicast,
			 const struct port_state *states);
/* The part of that which no notification prompts. */
void coexistence_check_forwarding(struct coexistence *kernel, const struct prefix_list *unicast,
				  const struct port_state *states);
void coexistence_release(struct coexistence *kernel);

#endif
