/* SPDX-License-Identifier: BSD-3-Clause */

/* The pair of addresses that names a session, in the protocols and in the workers alike. */

#ifndef LIB_PACKET_SESSION_KEY_H
#define LIB_PACKET_SESSION_KEY_H

#include "lib/packet/addr.h"

struct session_key {
	struct ip_addr source;
	struct ip_addr group; /* or the destination, in a unicast session */
};

/* `addresses` is the source and then the destination, as an IP header has them. */
static inline struct session_key
session_key_from_wire(enum ip_family family, const uint8_t *addresses)
{
	return (struct session_key){
		ip_addr_from_wire(family, addresses),
		ip_addr_from_wire(family, addresses + ip_family_len(family)),
	};
}

#endif
