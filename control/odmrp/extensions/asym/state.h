/* SPDX-License-Identifier: BSD-3-Clause */

/* What the files of ODMRP-ASYM share: the router's state, and helpers for sending. */

#ifndef CONTROL_ODMRP_EXTENSIONS_ASYM_STATE_H
#define CONTROL_ODMRP_EXTENSIONS_ASYM_STATE_H

#include "control/odmrp/tables/session.h"

struct asym {
	struct extension base;
	struct table loops;   /* our own, by session */
	struct table history; /* others' messages that were passed on */
	uint32_t discovering;
	uint16_t last_number;
};

/* The address that names this router in a loop's list. The session must have a port to send on. */
static inline struct ip_addr
asym_address(const struct odmrp *odmrp, const struct session_key *key)
{
	return *engine_address(odmrp, __builtin_ctzll(engine_ports(odmrp, key)), key);
}

/* The time that a message may take over this many hops. */
static inline usec_t
asym_travel_time(const struct odmrp *odmrp, unsigned int hops)
{
	return hops * from_ms(odmrp->config.jitter_ms) + from_ms(odmrp->config.ack_timeout_ms);
}

/* No one knows which port reaches the next router over a one-way link, so all are used. */
static inline void
asym_send(struct odmrp *odmrp, const struct odmrp_message *message, enum odmrp_counter counter)
{
	odmrp->counters[counter]++;
	outbox_send(odmrp, engine_ports(odmrp, &message->key), message);
}

#endif
