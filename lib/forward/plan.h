/* SPDX-License-Identifier: BSD-3-Clause */

/* What the decisions for multicast and for unicast both work from, and what they yield. */

#ifndef LIB_FORWARD_PLAN_H
#define LIB_FORWARD_PLAN_H

#include "lib/forward/rule.h"

/* A rule with the ports' policy applied, so that no packet has to search a prefix list. */
struct forward_plan {
	portset_t accept;   /* the ports whose packets need no further check */
	portset_t out;	    /* the rule's outputs that are up and allow the group */
	portset_t mesh_out; /* the mesh ports in `out` */
	portset_t radio;    /* the radios in `out`, which relay back where a packet came from */
	uint16_t narrowest; /* the least MTU in `out` */
	uint8_t dead_end;   /* the verdict for a packet that has no output */
	struct session_rule rule;
};

/* Where a packet goes, and in which form. */
struct forward_outputs {
	portset_t ports;
	portset_t add_tag;    /* ports that get it with `number` in an SMF_DPD option */
	portset_t remove_tag; /* ports that get it without its option */
	portset_t fragment;   /* ports for which the caller must fragment it */
	portset_t jitter;     /* ports on which it waits a random time */
	portset_t too_big;    /* ports left out because of their MTU */
	uint32_t number;
	const uint8_t *next_hop; /* of unicast: its MAC address, in the plan or the rule */
};

#endif
