/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/tables/session.h"

#include <stdlib.h>

#include "control/odmrp/rounds/origin.h"
#include "control/odmrp/tables/flood.h"

static bool
has_local_reason(const struct session *session)
{
	return session->origin != NULL || session->flood != NULL;
}

static void
expire(struct control *control, struct timer *timer)
{
	struct session *session = CONTAINER_OF(timer, struct session, expiry);

	(void)control;
	forwarding_expire(session);
	if (!route_is_live(session)) {
		reply_reset(session);
		route_clear(session);
	}
	if (route_is_live(session) || session->branches != NULL || has_local_reason(session))
		session_publish(session);
	else
		session_end(session);
}

/*
 * The timer is only ever moved to an earlier time. Letting it fire early now and then costs less
 * than moving it in every round.
 */
static void
arm_expiry(struct session *session)
{
	usec_t at = forwarding_first_expiry(session);

	if (session->route.expires != 0)
		at = MIN(at, session->route.expires);
	if (at == TIME_NEVER && !has_local_reason(session))
		at = engine_now(session->odmrp);
	if (at != TIME_NEVER && (!timer_is_armed(&session->expiry) || at < session->expiry.at))
		timer_arm(&session->odmrp->control->timers, &session->expiry, at);
}

static struct session_rule
multicast_rule(const struct session *session)
{
	portset_t mesh = session->odmrp->mesh_ports;

	if (session->flood == NULL)
		mesh &= forwarding_data_ports(session) | extensions_mesh_ports(session);
	return (struct session_rule){
		.mesh_out = mesh,
		.host_out = session->members,
		.ingress = session->ingress,
		.hold = session->hold,
		.piggybacked = session->piggybacked,
	};
}

const struct session_kind *
session_kind_of(const struct odmrp *odmrp, const struct session_key *key)
{
	static const struct session_kind multicast = {
		.accepts_previous_round = true,
		.allows_detours = true,
		.rule = multicast_rule,
	};
	const struct session_kind *kind = extensions_kind(odmrp, key);

	return kind != NULL ? kind : &multicast;
}

static bool
same_rule(const struct session_rule *a, const struct session_rule *b)
{
	return a->mesh_out == b->mesh_out && a->host_out == b->host_out &&
	       a->ingress == b->ingress && a->hold == b->hold && a->piggybacked == b->piggybacked &&
	       memcmp(a->next_hop, b->next_hop, MAC_LEN) == 0;
}

void
session_publish(struct session *session)
{
	const struct control_env *env = &session->odmrp->control->env;
	struct session_rule rule = session->kind->rule(session);

	arm_expiry(session);
	if (session->is_published && same_rule(&rule, &session->published))
		return;
	/* A refused rule is not recorded as published, so the next call tries it again. */
	if (env->session_set(env->context, &session->key, &rule) < 0) {
		session->odmrp->counters[ODMRP_RULE_REFUSED]++;
		return;
	}
	session->published = rule;
	session->is_published = true;
}

bool
session_admit(struct session *session)
{
	bool is_new = !session->is_published;

	session_publish(session);
	if (!session->is_published) {
		session_free(session);
		return false;
	}
	if (is_new)
		session->odmrp->counters[ODMRP_SESSIONS_CREATED]++;
	return true;
}

/* Returns the setting that leaves no room for a new session, and counts it; or NULL. */
static const char *
limit_reached(struct odmrp *odmrp, const struct session_key *key, const struct neighbor *via)
{
	const struct index_entry *source = index_find(odmrp, BY_SOURCE, &key->source);

	if (table_count(&odmrp->sessions) >= odmrp->config.max_sessions) {
		odmrp->counters[ODMRP_SESSION_LIMIT]++;
		return "max_sessions";
	}
	if (source != NULL && source->count >= odmrp->config.max_sessions_per_source) {
		odmrp->counters[ODMRP_SOURCE_LIMIT]++;
		return "max_sessions_per_source";
	}
	if (via != NULL && via->sessions >= odmrp->config.max_sessions_per_neighbor) {
		odmrp->counters[ODMRP_VIA_LIMIT]++;
		return "max_sessions_per_neighbor";
	}
	return NULL;
}

struct session *
session_obtain(struct odmrp *odmrp, const struct session_key *key, struct neighbor *via)
{
	struct session *session = session_find(odmrp, key);
	const struct session_kind *kind;
	const char *limit;

	if (session != NULL)
		return session;
	limit = limit_reached(odmrp, key, via);
	if (limit != NULL) {
		control_log(odmrp->control, CONTROL_WARNING,
			    "the session from %s to %s is refused: %s is reached",
			    ip_addr_text(&key->source).s, ip_addr_text(&key->group).s, limit);
		return NULL;
	}
	kind = session_kind_of(odmrp, key);
	session = engine_insert(odmrp, &odmrp->sessions, odmrp->session_size + kind->state_size,
				offsetof(struct session, key), key);
	if (session == NULL)
		return NULL;
	session->odmrp = odmrp;
	session->kind = kind;
	session->expiry.fire = expire;
	session->ingress = PORT_NONE;
	session->members = odmrp->callbacks.members(odmrp->callbacks.context, key);
	session_set_via(session, via);
	if (index_add(session))
		return session;
	session_free(session);
	return NULL;
}

void
session_set_via(struct session *session, struct neighbor *via)
{
	if (session->via != NULL)
		session->via->sessions--;
	session->via = via;
	if (via != NULL)
		via->sessions++;
}

void
session_update_members(struct session *session)
{
	const struct odmrp_callbacks *callbacks = &session->odmrp->callbacks;

	session->members = callbacks->members(callbacks->context, &session->key);
	reply_update(session);
	session_publish(session);
}

bool
session_saw_packets(const struct session *session, uint64_t *count)
{
	const struct control_env *env = &session->odmrp->control->env;
	uint64_t before = *count;

	*count = env->session_packets(env->context, &session->key);
	return *count != before;
}

void
session_end(struct session *session)
{
	const struct control_env *env = &session->odmrp->control->env;
	const struct session_key key = session->key;

	session->odmrp->counters[ODMRP_SESSIONS_ENDED]++;
	session_free(session);
	env->session_remove(env->context, &key);
}

void
session_free(struct session *session)
{
	struct odmrp *odmrp = session->odmrp;

	forwarding_clear(session);
	reply_reset(session);
	route_clear(session);
	origin_free(session);
	flood_free(session);
	session_set_via(session, NULL);
	control_stop(odmrp->control, &session->expiry);
	index_remove(session);
	table_remove(&odmrp->sessions, &session->entry);
	free(session);
}
