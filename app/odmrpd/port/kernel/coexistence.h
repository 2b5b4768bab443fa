/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Routing unicast beside the kernel, which also sees all unicast on the interfaces that we share
 * with it. This module tracks the kernel's own addresses, warns if the kernel forwards too, and
 * keeps it from sending errors for packets that we route. Without `protocol.unicast` prefixes it
 * does nothing.
 */

#ifndef APP_ODMRPD_PORT_KERNEL_COEXISTENCE_H
#define APP_ODMRPD_PORT_KERNEL_COEXISTENCE_H

#include "app/odmrpd/port/ports.h"

struct coexistence {
	struct prefix_list addresses;	   /* all the kernel's, each as a prefix of one address */
	struct prefix_list silenced;	   /* the prefixes that we gave a blackhole route */
	portset_t forwarding[IP_FAMILIES]; /* the ports that the kernel forwards from too */
};

/* `states` has MAX_PORTS entries. Returns true if the addresses have changed. */
bool coexistence_refresh(struct coexistence *kernel, const struct prefix_list *unicast,
			 const struct port_state *states);
/* Checks only the forwarding settings. Call it now and then, as we get no notice of a change. */
void coexistence_check_forwarding(struct coexistence *kernel, const struct prefix_list *unicast,
				  const struct port_state *states);
void coexistence_release(struct coexistence *kernel);

#endif
