/* SPDX-License-Identifier: BSD-3-Clause */

/* Join Replies from neighbours (base draft, 10.2.3), and acknowledging those that name us. */

#ifndef CONTROL_ODMRP_ROUNDS_CHILD_H
#define CONTROL_ODMRP_ROUNDS_CHILD_H

#include "control/odmrp/engine/neighbor.h"

void child_receive_reply(struct odmrp *odmrp, struct neighbor *from,
			 const struct odmrp_message *reply);

/* A message that acknowledges the replies of round `seq` leaves on `port` at time `leaves`. */
void child_note_ack(struct session *session, unsigned int port, uint32_t seq, usec_t leaves);

#endif
