/* SPDX-License-Identifier: BSD-3-Clause */

/* The wire's private state, which wire.c, inbound.c and outbound.c share. */

#ifndef CONTROL_ODMRP_WIRE_STATE_H
#define CONTROL_ODMRP_WIRE_STATE_H

#include "control/odmrp/wire/auth/auth.h"
#include "control/odmrp/wire/codec.h"

/*
 * Each port fills several packets at a time. Each family has one for all neighbours, and one that
 * is framed for a single neighbour. The last is for a query that must travel alone, so that it does
 * not split the replies before it from those after.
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
	const struct wire_codec
		*other_codec; /* only to recognise a neighbour with the wrong format */
	uint32_t number;      /* for the codec's seal() */
	bool other_format_logged;
	struct auth auth;
	portset_t waiting; /* ports that may have a packet to send */
	struct bundle bundles[MAX_PORTS][PORT_BUNDLES];
	uint64_t counters[WIRE_COUNTER_COUNT];
};

/* LL-MANET-Routers (RFC 5498), the destination of every packet. */
extern const struct ip_addr wire_manet_routers[IP_FAMILIES];

#endif
