/* SPDX-License-Identifier: BSD-3-Clause */

/* What wire.c, receive.c and send.c share. */

#ifndef CONTROL_ODMRP_WIRE_STATE_H
#define CONTROL_ODMRP_WIRE_STATE_H

#include "control/odmrp/wire/auth/auth.h"
#include "control/odmrp/wire/codec.h"

/*
 * For each family, a packet to all neighbours and a packet framed for one. Then one for a query
 * that travels alone, so that it does not part the replies before it from those after.
 */
#define LONE_BUNDLE (2 * IP_FAMILIES)
#define PORT_BUNDLES (LONE_BUNDLE + 1)

/* Messages that wait to leave in one packet. */
struct bundle {
	struct wire_output payload; /* allocated at first use: most ports never send */
	struct datagram datagram;
	uint8_t port;
	bool unicast;
	uint8_t mac[MAC_LEN];
};

struct wire {
	struct control *control;
	struct wire_config config;
	const struct wire_codec *codec;
	const struct wire_codec *other_codec; /* only to tell a neighbour with the wrong format */
	uint32_t number;		      /* for the codec's seal() */
	bool other_format_logged;
	struct auth auth;
	portset_t waiting; /* ports that may have a packet to send */
	struct bundle bundles[MAX_PORTS][PORT_BUNDLES];
	uint64_t counters[WIRE_COUNTER_COUNT];
};

/* LL-MANET-Routers (RFC 5498), the destination of every packet. */
extern const struct ip_addr wire_manet_routers[IP_FAMILIES];

#endif
