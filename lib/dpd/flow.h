/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A session's own part in duplicate detection. Where the session enters the mesh, it numbers the
 * packets. Elsewhere it counts laps: how often the 16-bit numbers have wrapped, so that a number
 * that comes round again is not taken for a copy. One thread owns each flow.
 */

#ifndef LIB_DPD_FLOW_H
#define LIB_DPD_FLOW_H

#include <stdbool.h>
#include <stdint.h>

#define DPD_WINDOW 16384 /* a number this far behind, or further, belongs to the next lap */
#define DPD_STEP 1024	 /* numbers this close continue a run, in spite of loss and reordering */
#define DPD_RUN 16	 /* a run this long is a numbering, and not chance */
#define DPD_GUARD 500	 /* how far our numbers keep from the sender's fragment IDs */

/*
 * Follows a stream of 16-bit numbers. Only a run of close numbers moves `position`, so random IDs
 * from other implementations and stray late copies do not. And it only moves forwards, so a new
 * packet is never put into a lap that the history has seen.
 */
struct dpd_counter {
	uint32_t position; /* the highest number so far, with its lap in the upper half */
	uint16_t last;
	uint8_t run;
} __attribute__((packed));

struct dpd_flow {
	/* At ingress, `position` is the last number given and `last` the latest fragment ID. */
	struct dpd_counter whole;
	/* Rarely touched from here on. */
	struct dpd_counter fragments;
	/* A datagram that came whole is now coming again in fragments, which are all copies. */
	bool superseding;
	uint16_t superseded_id;
	uint16_t superseded_at;
} __attribute__((packed));

/* A random first number keeps a restarted router clear of what its neighbours remember. */
static inline void
dpd_flow_init(struct dpd_flow *flow, uint32_t random)
{
	*flow = (struct dpd_flow){.whole = {.position = random, .last = (uint16_t)random}};
}

/* Returns a number with its lap in the upper half. */
static inline uint32_t
dpd_counter_extend(const struct dpd_counter *counter, uint16_t number)
{
	uint32_t oldest = counter->position - (DPD_WINDOW - 1);

	return oldest + (uint16_t)(number - oldest);
}

/* Call it for each new packet, with the number from dpd_counter_extend(). */
static inline void
dpd_counter_follow(struct dpd_counter *counter, uint32_t number)
{
	uint16_t step = (uint16_t)(number - counter->last);

	counter->last = (uint16_t)number;
	if (step == 0 || (uint16_t)(step + DPD_STEP) > 2 * DPD_STEP)
		counter->run = 0;
	else if (counter->run < DPD_RUN)
		counter->run++;
	else if ((int32_t)(number - counter->position) > 0)
		counter->position = number;
}

static inline uint32_t
dpd_next_tag(struct dpd_flow *flow)
{
	return ++flow->whole.position;
}

/* Tells the numbering that the sender has cut a datagram up under this ID. */
static inline void
dpd_avoid_id(struct dpd_flow *flow, uint16_t id)
{
	flow->whole.last = id;
	flow->whole.run = 1;
}

/*
 * The next IPv4 ID. It is never 0, which marks a packet as not numbered, and never near the IDs of
 * the sender's own fragments: a router further on may cut this packet up too, and the receiver must
 * not mix the two.
 */
static inline uint16_t
dpd_next_id(struct dpd_flow *flow)
{
	struct dpd_counter *counter = &flow->whole;
	uint32_t number = counter->position + 1;

	if (counter->run != 0 && (uint16_t)(number - counter->last + DPD_GUARD) < 2 * DPD_GUARD)
		number += (uint16_t)(counter->last + DPD_GUARD - number);
	if ((uint16_t)number == 0)
		number++;
	counter->position = number;
	return (uint16_t)number;
}

#endif
