/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Which authentic packets have been heard, so that a replay can be refused. A sender numbers its
 * packets within a run, whose name it draws at random when it starts. The order therefore survives
 * both a restart and a step of a clock.
 */

#ifndef CONTROL_ODMRP_WIRE_AUTH_REPLAY_H
#define CONTROL_ODMRP_WIRE_AUTH_REPLAY_H

#include <sys/queue.h>

#include "control/table.h"
#include "control/timer.h"
#include "lib/packet/addr.h"

/* Radios queue multicast and unicast apart, so a packet may be overtaken by this many. */
#define REPLAY_WINDOW 64

struct replay_key {
	struct ip_addr addr;
	uint32_t run;
};

struct replay_sender {
	struct table_entry entry;
	struct replay_key key;
	TAILQ_ENTRY(replay_sender) by_silence;
	usec_t heard_at;
	uint32_t highest;
	uint64_t heard; /* bit N is packet highest - N */
	/* The sender's steady clock less ours, in seconds, when our wall clocks last agreed. */
	uint32_t steady_offset;
};

struct replay {
	struct table senders;
	TAILQ_HEAD(, replay_sender) by_silence; /* the longest silent first */
};

void replay_init(struct replay *replay);
void replay_clear(struct replay *replay);

/*
 * Adds a sender. To stay within `limit`, forgets those last heard at or before `forgettable`.
 * NULL if there is no room.
 */
struct replay_sender *replay_add(struct replay *replay, const struct replay_key *key,
				 uint32_t limit, int64_t forgettable);

bool replay_is_new(const struct replay_sender *sender, uint32_t number);
/* Records a packet's number, which replay_is_new() must have accepted. */
void replay_record(struct replay *replay, struct replay_sender *sender, uint32_t number,
		   usec_t now);

#endif
