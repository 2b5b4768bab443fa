/* SPDX-License-Identifier: BSD-3-Clause */

#include "control/odmrp/extensions/clustering/role.h"

struct election {
	const struct cluster *cluster;
	unsigned int head_count;
	const struct ip_addr *heads[CLUSTER_MAX_PEERS];
	struct cluster_claim best;
};

static bool
has_heads(const struct cluster_claim *claim, const struct ip_addr *a, const struct ip_addr *b)
{
	return ip_addr_equal(&claim->heads[0], a) && ip_addr_equal(&claim->heads[1], b);
}

bool
cluster_claims_equal(const struct cluster_claim *a, const struct cluster_claim *b)
{
	return a->role == b->role &&
	       (has_heads(a, &b->heads[0], &b->heads[1]) ||
		(a->role == CLUSTER_FULL_GATEWAY && has_heads(a, &b->heads[1], &b->heads[0])));
}

static bool
hears_head(const struct election *election, const struct ip_addr *head)
{
	for (unsigned int i = 0; i < election->head_count; i++) {
		if (ip_addr_equal(election->heads[i], head))
			return true;
	}
	return false;
}

static bool
leads_to(const struct election *election, const struct cluster_claim *gateway, unsigned int side,
	 const struct ip_addr *remote)
{
	return ip_addr_equal(&gateway->heads[side], remote) &&
	       hears_head(election, &gateway->heads[!side]);
}

/* Whether a neighbour's role makes the wanted one needless. */
static bool
covers(const struct election *election, const struct cluster_claim *other,
       const struct cluster_claim *wanted)
{
	const struct ip_addr *remote = &wanted->heads[1];

	if (wanted->role == CLUSTER_FULL_GATEWAY)
		return cluster_claims_equal(other, wanted);
	if (ip_addr_is_unspecified(remote))
		return other->role == CLUSTER_DISTRIBUTED_GATEWAY &&
		       ip_addr_equal(&other->heads[0], &wanted->heads[0]);
	/*
	 * The draft's 5.4.3.1 (1) compares with the far gateway's second head, which is a mistake;
	 * this follows 5.4.3.2.
	 */
	return leads_to(election, other, 1, remote) ||
	       (other->role == CLUSTER_FULL_GATEWAY && leads_to(election, other, 0, remote));
}

static bool
outranks(const struct cluster_peer *self, const struct cluster_peer *peer)
{
	return cluster_claims_equal(&self->claim, &peer->claim) &&
	       ip_addr_compare(&self->addr, &peer->addr) < 0;
}

/*
 * Makes a gateway role our choice, unless a neighbour covers it. The role that we already hold is
 * preferred to the first vacant one, so that roles settle.
 */
static void
apply_for(struct election *election, enum cluster_role role, const struct ip_addr *first,
	  const struct ip_addr *second)
{
	const struct cluster *cluster = election->cluster;
	const struct cluster_claim wanted = {role, {*first, *second}};
	bool held = cluster_claims_equal(&wanted, &cluster->self.claim);

	if (!held && election->best.role != CLUSTER_ORDINARY)
		return;
	for (unsigned int i = 0; i < cluster->peer_count; i++) {
		const struct cluster_peer *peer = &cluster->peers[i];

		if (covers(election, &peer->claim, &wanted) &&
		    !(held && outranks(&cluster->self, peer)))
			return;
	}
	election->best = wanted;
}

static void
apply_as_gateway(struct election *election)
{
	const struct cluster *cluster = election->cluster;
	const struct ip_addr *primary = election->heads[0];

	for (unsigned int a = 0; a < election->head_count; a++) {
		if (ip_addr_compare(election->heads[a], primary) < 0)
			primary = election->heads[a];
		for (unsigned int b = 0; b < a; b++)
			apply_for(election, CLUSTER_FULL_GATEWAY, election->heads[b],
				  election->heads[a]);
	}
	for (unsigned int i = 0; i < cluster->peer_count; i++) {
		const struct cluster_claim *far = &cluster->peers[i].claim;

		if (far->role == CLUSTER_DISTRIBUTED_GATEWAY &&
		    !hears_head(election, &far->heads[0]))
			apply_for(election, CLUSTER_DISTRIBUTED_GATEWAY, primary, &far->heads[0]);
	}
	/* Some router at a cluster's edge must relay, or no one would learn what lies beyond. */
	if (election->head_count == 1 && election->best.role == CLUSTER_ORDINARY)
		apply_for(election, CLUSTER_DISTRIBUTED_GATEWAY, primary, &(struct ip_addr){0});
}

struct cluster_claim
cluster_choose_role(const struct cluster *cluster)
{
	struct election election = {.cluster = cluster, .best.role = CLUSTER_ORDINARY};
	bool is_head = true;

	for (unsigned int i = 0; i < cluster->peer_count; i++) {
		const struct cluster_peer *peer = &cluster->peers[i];

		if (peer->claim.role != CLUSTER_HEAD)
			continue;
		election.heads[election.head_count++] = &peer->addr;
		is_head = is_head && outranks(&cluster->self, peer);
	}
	if (is_head)
		return (struct cluster_claim){.role = CLUSTER_HEAD};
	apply_as_gateway(&election);
	return election.best;
}
