/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Which of the odmrpd routers on a LAN serves it. The querier election cannot decide that, since
 * a switch or a foreign router may win it. A router that arrives is a candidate for a moment, and
 * serves unless it hears of one that does already, or of a better candidate.
 */

#ifndef CONTROL_MEMBERSHIP_DESIGNATION_H
#define CONTROL_MEMBERSHIP_DESIGNATION_H

#include "control/membership/message.h"

struct lan;

struct designation {
	enum lan_state state;
	uint64_t id;
	struct timer timer; /* the end of our candidacy, or the peer's expiry */
	/* On standby: whom we defer to. */
	struct ip_addr peer;
	uint64_t peer_id;
};

void designation_start(struct lan *lan);
void designation_stop(struct lan *lan);

/* What our advertisements say. */
struct claim designation_claim(const struct lan *lan);
void designation_hear(struct lan *lan, const struct ip_addr *sender, const struct claim *claim);

#endif
