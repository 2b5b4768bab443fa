/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/classic/piggyback.h"

#include "control/odmrp/tables/session.h"
#include "lib/dpd/dpd.h"
#include "lib/forward/piggyback.h"

/* Two thirds of the time for which a packet with no number is remembered. */
#define REPEAT_WITHIN (((usec_t)DPD_LIFETIME << DPD_TICK_SHIFT) * 2 / 3)

/* Makes `data` a copy that has taken its hop through this router, or empty if it ends here. */
static bool
take_hop(struct odmrp *odmrp, unsigned int port, struct piggyback *data)
{
	const struct control_env *env = &odmrp->control->env;

	data->ip = memcpy(odmrp->piggyback, data->ip, data->len);
	data->ports = env->piggyback_pass(env->context, port, odmrp->piggyback, data->len);
	if (data->ports == 0)
		data->len = 0;
	return data->len > 0;
}

static bool
fits(const struct session *session, size_t len)
{
	const struct odmrp *odmrp = session->odmrp;
	unsigned int port;

	PORTSET_FOREACH(port, engine_ports(odmrp, &session->key)) {
		if (odmrp->control->ports[port].mtu < len + PIGGYBACK_OVERHEAD)
			return false;
	}
	return len <= PIGGYBACK_MAX;
}

bool
piggyback_load(struct session *session, struct odmrp_message *query, const struct piggyback *first)
{
	struct odmrp *odmrp = session->odmrp;

	/* Without a hold, the packets that follow could overtake it. */
	if (first == NULL || !odmrp->config.classic || !session->hold || !fits(session, first->len))
		return false;
	query->query.data = *first;
	if (!take_hop(odmrp, session->ingress, &query->query.data))
		return false;
	odmrp->counters[ODMRP_PIGGYBACKS_SENT]++;
	return true;
}

bool
piggyback_may_repeat(usec_t age)
{
	return age <= REPEAT_WITHIN;
}

void
piggyback_deliver(const struct session *session, unsigned int port, const struct join_query *query)
{
	const struct control_env *env = &session->odmrp->control->env;

	if (query->data.len == 0 || session->members == 0)
		return;
	session->odmrp->counters[ODMRP_PIGGYBACKS_RECEIVED]++;
	env->piggyback_deliver(env->context, port, query->data.ip, query->data.len);
}

void
piggyback_relay(struct odmrp *odmrp, unsigned int port, struct join_query *query)
{
	if (query->data.len > 0 && !take_hop(odmrp, port, &query->data))
		odmrp->counters[ODMRP_PIGGYBACKS_STOPPED]++;
}
