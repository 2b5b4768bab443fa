/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A tracer has the workers copy what they see into rings, for a trace or a capture. A full ring
 * loses the copy, never the packet. Every call here is for the control core alone.
 */

#ifndef LIB_DATAPATH_TRACER_H
#define LIB_DATAPATH_TRACER_H

#include "lib/datapath/datapath.h"

#define MAX_TRACERS 4

enum tracer_kind {
	TRACER_VERDICTS, /* received frames as they are forwarded, held or dropped */
	TRACER_FRAMES,	 /* frames as they come from a link or are offered to one */
	TRACER_CONTROL,	 /* those of them that are ODMRP, IGMP or MLD */
};

struct tracer_filter {
	enum tracer_kind kind;
	portset_t ports; /* 0 for all, with the frames that belong to no port */
	/* Only frames with these IP addresses, or any if NULL. They must outlive the tracer. */
	const struct ip_prefix *sources;
	const struct ip_prefix *groups;
	uint16_t snaplen; /* the most bytes to keep of a frame */
};

struct tracer_record {
	uint64_t time_ns;  /* since 1970 */
	uint64_t lost;	   /* how many samples its worker had lost before this one */
	portset_t outputs; /* the ports it left on, with VERDICT_FORWARD */
	struct session_key key;
	uint32_t len;
	uint16_t kept;
	uint8_t ip_at; /* in the frame; 0 if it has no IP header, and so no `key` or `ttl` */
	uint8_t ttl;
	uint8_t port; /* MAX_PORTS for none */
	uint8_t verdict;
	bool sent;
};

struct tracer_sample {
	struct tracer_record record;
	uint8_t frame[UINT16_MAX + 1];
};

struct tracer;

/* Returns 0, -ENOMEM, or -EBUSY if there are MAX_TRACERS. */
int tracer_attach(struct tracer **tracer, struct datapath *datapath,
		  const struct tracer_filter *filter);
/* Frees it, once the workers have let go. */
void tracer_detach(struct tracer *tracer, struct datapath *datapath);

/*
 * Takes the oldest sample, or returns false if none waits. Either way, `lost` is how many more
 * were lost before this point.
 */
bool tracer_read(struct tracer *tracer, struct tracer_sample *sample, uint64_t *lost);

#endif
