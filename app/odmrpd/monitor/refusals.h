/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The workers report a sample of the packets that they refuse. This keeps the latest sample of
 * each stream, so that `explain` can name the cause. For the control core.
 */

#ifndef APP_ODMRPD_MONITOR_REFUSALS_H
#define APP_ODMRPD_MONITOR_REFUSALS_H

#include "control/context.h"
#include "lib/datapath/datapath.h"

#define MAX_REFUSALS 64

/* A stream whose packets the workers dropped, or kept from one port. */
struct refusal {
	struct session_key key;
	enum verdict reason;
	unsigned int port; /* where the packet arrived, unless `partial` */
	bool partial;	   /* too big to leave on `port`, though other ports got it */
	uint64_t packets;  /* the session's count of accepted packets at the time */
	bool flowing;	   /* `packets` had risen since the previous sample */
	usec_t at;	   /* 0 for an unused entry */
};

/* Start with it zeroed. */
struct refusals {
	struct refusal entries[MAX_REFUSALS]; /* a new stream replaces the oldest entry */
};

/* The caller fills in the sample's key, reason, port and `partial`. */
void refusals_note(struct refusals *refusals, const struct datapath *datapath, usec_t now,
		   struct refusal sample);

/* The stream's latest refusal, or NULL if it has had none lately. */
const struct refusal *refusals_find(const struct refusals *refusals, usec_t now,
				    const struct session_key *key);

/* Forgets a removed port's samples, so that they are not blamed on the next port of its number. */
void refusals_forget_port(struct refusals *refusals, unsigned int port);

#endif
