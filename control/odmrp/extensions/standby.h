/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Most replies that fail were lost to congestion, which a detour's flood makes worse. Forwarders
 * of earlier rounds still stand by, and this decides when a failed round is left to them.
 */

#ifndef CONTROL_ODMRP_EXTENSIONS_STANDBY_H
#define CONTROL_ODMRP_EXTENSIONS_STANDBY_H

#include "control/odmrp/engine/engine.h"

struct standby {
	usec_t until; /* when the last round's forwarders expire; 0 if it made none */
	/* The session's counts. */
	uint64_t packets_when_overdue; /* in this round, if `is_overdue` */
	uint64_t packets_when_failed;  /* in the last round that did */
	bool is_overdue;
	bool carries_round;
};

/* As a round begins, while the route is still the last one's. */
void standby_open_round(struct session *session);

/* What befalls the round's reply. */
void standby_note_overdue(struct session *session);
void standby_note_ack(struct session *session);
/* It has failed. Returns true if the round is left to the standby. */
bool standby_take_round(struct session *session);

#endif
