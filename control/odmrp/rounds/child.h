/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Join Replies that we receive (base draft, 10.2.3). A neighbour whose reply names us as its next
 * hop is our child: we forward for it, acknowledge it, and reply to our own parent in turn. A reply
 * that names another router may be our parent's, and then acknowledges ours.
 */

#ifndef CONTROL_ODMRP_ROUNDS_CHILD_H
#define CONTROL_ODMRP_ROUNDS_CHILD_H

#include "control/odmrp/engine/neighbor.h"

void child_receive_reply(struct odmrp *odmrp, struct neighbor *from,
			 const struct odmrp_message *reply);

/*
 * Records that a message which acknowledges the children's replies of round `seq` leaves on `port`
 * at time `leaves`, so that no needless acknowledgement follows it.
 */
void child_note_ack(struct session *session, unsigned int port, uint32_t seq, usec_t leaves);

#endif
