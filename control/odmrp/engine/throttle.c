/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/engine/throttle.h"

#include "control/odmrp/tables/session.h"

#define NSEC_PER_USEC 1000

/* How many quarters of the allowance a message may draw on, by the state of its session. */
enum rank {
	RANK_NEW = 2,
	RANK_KNOWN,
	RANK_IN_USE,
};

static enum rank
rank_of(const struct session *session)
{
	if (session == NULL)
		return RANK_NEW;
	return session->members != 0 || session->branches != NULL ? RANK_IN_USE : RANK_KNOWN;
}

static void
refuse(struct neighbor *from)
{
	struct odmrp *odmrp = from->odmrp;

	odmrp->counters[ODMRP_RATE_LIMIT]++;
	/* Warn once a second at most: formatting a line costs more than handling the message. */
	if (engine_now(odmrp) < from->next_warning)
		return;
	from->next_warning = engine_now(odmrp) + USEC_PER_SEC;
	control_log(odmrp->control, CONTROL_WARNING,
		    "neighbour %s is partly ignored: max_messages_per_second is reached",
		    ip_addr_text(&from->key.addr).s);
}

bool
throttle_admit(struct neighbor *from, const struct session_key *key)
{
	const struct odmrp *odmrp = from->odmrp;
	usec_t window = MAX(from_ms(odmrp->config.refresh_interval_ms), USEC_PER_SEC);
	uint64_t quarter = window * NSEC_PER_USEC / RANK_IN_USE;
	uint64_t now = engine_now(odmrp) * NSEC_PER_USEC;
	uint64_t spent = from->spent_until_ns > now ? from->spent_until_ns - now : 0;

	if (spent >= RANK_NEW * quarter && spent >= rank_of(session_find(odmrp, key)) * quarter) {
		refuse(from);
		return false;
	}
	from->spent_until_ns =
		now + spent + USEC_PER_SEC * NSEC_PER_USEC / odmrp->config.max_messages_per_second;
	return true;
}
