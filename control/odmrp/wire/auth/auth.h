/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Signs packets, and admits only those that are authentic, fresh and new. icv.c computes the
 * signatures, and replay.c remembers what was heard. See docs/reference/security.md.
 */

#ifndef CONTROL_ODMRP_WIRE_AUTH_AUTH_H
#define CONTROL_ODMRP_WIRE_AUTH_AUTH_H

#include "control/odmrp/wire/auth/icv.h"
#include "control/odmrp/wire/auth/replay.h"
#include "control/odmrp/wire/wire.h"

/* The numbering of the packets that one address of ours sends: see replay.h. */
struct auth_run {
	uint32_t name;
	uint32_t next_number;
};

struct auth {
	struct control *control;
	uint64_t *counters; /* the wire's */
	uint32_t clock_tolerance_s;
	uint32_t max_senders;
	struct icv icv;
	struct replay replay;
	struct auth_run runs[MAX_PORTS][IP_FAMILIES];
};

/* `auth` must be zeroed before this call. */
void auth_init(struct auth *auth, struct control *control, uint64_t *counters);
void auth_release(struct auth *auth);
/* What has been heard is remembered across a change of keys. */
void auth_configure(struct auth *auth, const struct auth_config *config);

/* The bytes that signing adds to a packet; 0 without keys. */
size_t auth_overhead(const struct auth *auth);

/*
 * With keys, points the datagram at a signed copy of its payload in `buffer`. The payload has a
 * bare packet header. Returns false, and counts it, if it must not be sent.
 */
bool auth_sign(struct auth *auth, unsigned int port, struct datagram *datagram,
	       uint8_t buffer[UINT16_MAX]);

/* Whether a packet may be read. One that may not is counted, and changes nothing else. */
bool auth_admit(struct auth *auth, unsigned int port, const struct datagram *datagram);

#endif
