/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Sending, with jitter on radio ports (base draft, 10.4; RFC 5148). A whole batch waits for one
 * random delay, so that its messages share packets and keep their order.
 */

#ifndef CONTROL_ODMRP_ENGINE_OUTBOX_H
#define CONTROL_ODMRP_ENGINE_OUTBOX_H

#include "control/odmrp/odmrp.h"

#define OUTBOX_CAPACITY 1024

struct outbox {
	struct timer timer;
	unsigned int count;
	struct {
		portset_t ports;
		struct odmrp_message *message;
	} waiting[OUTBOX_CAPACITY];
};

/* Sends a message on those of the ports that can carry it. Returns when the last copy leaves. */
usec_t outbox_send(struct odmrp *odmrp, portset_t ports, const struct odmrp_message *message);

/* Drops what is waiting. */
void outbox_clear(struct odmrp *odmrp);

#endif
