/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The Forwarding Table (base draft, 9.3), kept for each port, so that a gateway does not copy a
 * stream onto links where no one asked for it. Callers follow a change with session_publish().
 */

#ifndef CONTROL_ODMRP_TABLES_FORWARDING_H
#define CONTROL_ODMRP_TABLES_FORWARDING_H

#include "control/odmrp/engine/engine.h"

/* A branch is a mesh port on which a child wants a session's data. */
struct branch {
	struct branch *next;
	usec_t expires;
	/*
	 * The last message on this port that acknowledged replies: when it leaves, and its round.
	 */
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

/* The ports on which children have asked for the data. */
portset_t forwarding_ports(const struct session *session);
/* The ports that data goes out on: those asked for, and the parent's if it is a radio. */
portset_t forwarding_data_ports(const struct session *session);

/* When the first and the last branch expire. Without a branch, TIME_NEVER and 0. */
usec_t forwarding_first_expiry(const struct session *session);
usec_t forwarding_last_expiry(const struct session *session);

/* Whether we will forward into the next round, so that neighbours may rely on us in this one. */
bool forwarding_is_assured(const struct session *session);

#endif
