/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The hold: a session's first packets wait until it has a rule that lets them go. They then leave
 * in order, with newer packets behind them, and only a little faster than those come. All at once,
 * they would overrun the queues of radios and of the receivers' sockets.
 */

#ifndef LIB_DATAPATH_GENERAL_WAY_FIRST_PACKETS_H
#define LIB_DATAPATH_GENERAL_WAY_FIRST_PACKETS_H

#include "lib/datapath/general_way/job.h"

#define FIRST_PACKETS_TICK_US 1000

/*
 * Takes a packet that must wait, or that may go on (VERDICT_FORWARD) unless older ones of its
 * session are still held. Consumes the mbuf.
 */
void first_packets_admit(struct worker *worker, unsigned int port, const struct job *job,
			 enum verdict verdict);

/* Asks for rules, lets packets go and expires them. Call it every tick while any are held. */
void first_packets_tend(struct worker *worker);

#endif
