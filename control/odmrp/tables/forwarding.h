/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The Forwarding Table (base draft, 9.3), kept for each port, so that a gateway does not copy a
 * stream onto links where no one asked for it. Callers follow a change with session_publish().
 */

#ifndef CONTROL_ODMRP_TABLES_FORWARDING_H
#define CONTROL_ODMRP_TABLES_FORWARDING_H

#include "control/odmrp/engine/engine.h"

/* A mesh port on which a session's data is wanted. */
struct branch {
	struct branch *next;
	usec_t expires;
	/* The last message here that acknowledged replies: when it leaves, and its round. */
	usec_t acked_at;
	uint32_t acked_seq;
	uint8_t recent_acks;
	uint8_t port;
};

/* How long a reply of this round makes a router forward. */
usec_t forwarding_lifetime(const struct session *session);

/* Starts or renews forwarding on these ports. */
void forwarding_add(struct session *session, portset_t ports);
struct branch *forwarding_find(const struct session *session, unsigned int port);
void forwarding_expire(struct session *session);
void forwarding_remove(struct session *session, unsigned int port);
void forwarding_clear(struct session *session);

/* The ports that were asked for. */
portset_t forwarding_ports(const struct session *session);
/* The ports that data goes out on. */
portset_t forwarding_data_ports(const struct session *session);

/* Without a branch, TIME_NEVER and 0. */
usec_t forwarding_first_expiry(const struct session *session);
usec_t forwarding_last_expiry(const struct session *session);

/* Whether forwarding goes on into the next round, so that neighbours may rely on it in this. */
bool forwarding_is_assured(const struct session *session);

#endif
