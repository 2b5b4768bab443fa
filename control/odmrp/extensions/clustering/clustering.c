/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/clustering/clustering.h"

#include "control/odmrp/tables/session.h"

#define GOLDEN_RATIO_16 40503 /* 65536 / 1.618 */

struct family_state {
	struct cluster cluster;
	struct cluster_claim next; /* the role to declare, or CLUSTER_NONE to choose it again */
};

struct clustering {
	struct extension extension;
	struct family_state families[IP_FAMILIES];
};

static void
set_defaults(struct odmrp_config *config)
{
	config->clustering.full_flood_rounds = 16;
}

static void
derive(struct odmrp_config *config)
{
	derive_setting(&config->clustering.timeout_ms, 3 * config->refresh_interval_ms);
}

static bool
is_enabled(const struct odmrp_config *config)
{
	return config->clustering.enabled;
}

/*
 * Clustering assumes one radio. A router with more mesh ports may be the only bridge between them,
 * and so always relays.
 */
static bool
takes_part(const struct odmrp *odmrp, enum ip_family family)
{
	portset_t ports = odmrp->signalling_ports[family];

	return (ports & odmrp->radio_ports) != 0 && (ports & (ports - 1)) == 0;
}

/* NULL unless the message is a query in a family in which we take part. */
static struct family_state *
state_for(struct extension *self, const struct odmrp_message *message)
{
	enum ip_family family = ip_addr_family(&message->key.source);

	if (message->kind != ODMRP_JOIN_QUERY || !takes_part(self->odmrp, family))
		return NULL;
	return &CONTAINER_OF(self, struct clustering, extension)->families[family];
}

/* When a declared role lapses: not before the next round of the source whose query carried it. */
static usec_t
expiry_of(const struct odmrp *odmrp, const struct join_query *query)
{
	usec_t validity = MIN(query->validity, from_ms(odmrp->config.max_validity_ms));

	return engine_now(odmrp) + MAX(validity, from_ms(odmrp->config.clustering.timeout_ms));
}

static void
forget_expired(struct family_state *state, usec_t now)
{
	struct cluster *cluster = &state->cluster;

	for (unsigned int i = cluster->peer_count; i-- > 0;) {
		if (cluster->peers[i].expires > now)
			continue;
		cluster->peers[i] = cluster->peers[--cluster->peer_count];
		state->next.role = CLUSTER_NONE;
	}
	if (cluster->self.claim.role != CLUSTER_NONE && cluster->self.expires <= now) {
		cluster->self.claim = (struct cluster_claim){0};
		state->next.role = CLUSTER_NONE;
	}
}

static const struct cluster_claim *
next_role(struct family_state *state, usec_t now)
{
	forget_expired(state, now);
	if (state->next.role == CLUSTER_NONE)
		state->next = cluster_choose_role(&state->cluster);
	return &state->next;
}

static bool
is_relay(enum cluster_role role)
{
	return role != CLUSTER_NONE && role != CLUSTER_ORDINARY;
}

static struct cluster_peer *
find_peer(struct cluster *cluster, const struct ip_addr *addr)
{
	for (unsigned int i = 0; i < cluster->peer_count; i++) {
		if (ip_addr_equal(&cluster->peers[i].addr, addr))
			return &cluster->peers[i];
	}
	return NULL;
}

/* A full table is safe: leaving a neighbour out makes us relay more, never less. */
static struct cluster_peer *
add_peer(struct odmrp *odmrp, struct cluster *cluster, const struct ip_addr *addr)
{
	if (cluster->peer_count == CLUSTER_MAX_PEERS) {
		odmrp->counters[ODMRP_CLUSTER_LIMIT]++;
		return NULL;
	}
	cluster->peers[cluster->peer_count] = (struct cluster_peer){.addr = *addr};
	return &cluster->peers[cluster->peer_count++];
}

static void
received(struct extension *self, struct neighbor *from, const struct odmrp_message *message)
{
	struct family_state *state = state_for(self, message);
	const struct cluster_claim *claim;
	struct cluster_peer *peer;

	if (state == NULL)
		return;
	forget_expired(state, engine_now(self->odmrp));
	claim = &query_hop_from(message, &from->key.addr)->cluster;
	peer = find_peer(&state->cluster, &from->key.addr);
	/* A blacklisted neighbour cannot hear us, so it cannot relay in our place. */
	if (!is_relay(claim->role) || neighbor_is_blacklisted(from)) {
		if (peer != NULL)
			peer->expires = 0;
		return;
	}
	if (peer == NULL)
		peer = add_peer(self->odmrp, &state->cluster, &from->key.addr);
	if (peer == NULL)
		return;
	if (!cluster_claims_equal(&peer->claim, claim))
		state->next.role = CLUSTER_NONE;
	peer->claim = *claim;
	peer->expires = expiry_of(self->odmrp, &message->query);
}

/*
 * Whether this is a round in which every router relays. All routers work that out alike from the
 * round's number. A source's groups share its numbers, so a plain remainder could miss a group for
 * ever; multiples of the golden ratio leave no long gaps.
 */
static bool
floods_in_full(const struct session *session)
{
	uint32_t rounds = session->odmrp->config.clustering.full_flood_rounds;
	uint16_t phase = (uint16_t)(session->route.seq * GOLDEN_RATIO_16);

	return session->route.previous_seq == session->route.seq ||
	       (rounds != 0 && phase <= UINT16_MAX / rounds);
}

/*
 * Clustering can cut a query off from part of the network (draft-yi-manet-pc-00, 8.1). A round in
 * which every router relays finds the members beyond a cut, and their forwarders then keep
 * relaying. A head or gateway that steps down relays once more, which serves as the draft's give-up
 * message.
 */
static bool
may_relay(struct extension *self, struct session *session, struct odmrp_message *query)
{
	struct family_state *state = state_for(self, query);

	if (state == NULL || is_relay(next_role(state, engine_now(self->odmrp))->role) ||
	    is_relay(state->cluster.self.claim.role))
		return true;
	if (floods_in_full(session) || forwarding_is_assured(session)) {
		self->odmrp->counters[ODMRP_ORDINARY_RELAYS]++;
		return true;
	}
	self->odmrp->counters[ODMRP_QUERIES_SUPPRESSED]++;
	return false;
}

/* The role is fixed only now, after the jitter, so that the first to declare it wins. */
static void
sending(struct extension *self, unsigned int port, struct odmrp_message *message)
{
	struct family_state *state = state_for(self, message);
	struct cluster_peer *declared;

	if (state == NULL)
		return;
	declared = &state->cluster.self;
	declared->addr = *engine_address(self->odmrp, port, &message->key);
	message->query.hop.cluster = *next_role(state, engine_now(self->odmrp));
	if (declared->claim.role != message->query.hop.cluster.role)
		self->odmrp->counters[ODMRP_ROLE_CHANGES]++;
	declared->claim = message->query.hop.cluster;
	/*
	 * Neighbours forget a silent head or gateway, so we do too. Ordinary routers are always
	 * silent.
	 */
	declared->expires = is_relay(declared->claim.role) ? expiry_of(self->odmrp, &message->query)
							   : TIME_NEVER;
}

const struct cluster *
odmrp_cluster(const struct odmrp *odmrp, enum ip_family family)
{
	const struct clustering *clustering = extension_state(odmrp, &clustering_extension);

	if (!clustering->extension.enabled || !takes_part(odmrp, family))
		return NULL;
	return &clustering->families[family].cluster;
}

const char *
odmrp_cluster_role_name(enum cluster_role role)
{
	static const char *const names[] = {
		[CLUSTER_NONE] = "initial",
		[CLUSTER_ORDINARY] = "ordinary",
		[CLUSTER_HEAD] = "head",
		[CLUSTER_FULL_GATEWAY] = "full_gateway",
		[CLUSTER_DISTRIBUTED_GATEWAY] = "distributed_gateway",
	};

	return names[role];
}

const struct extension_ops clustering_extension = {
	.set_defaults = set_defaults,
	.derive = derive,
	.size = sizeof(struct clustering),
	.is_enabled = is_enabled,
	.received = received,
	.sending = sending,
	.may_relay = may_relay,
};
