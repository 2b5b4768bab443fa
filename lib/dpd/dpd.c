/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * A narrow link changes a packet's form: IPv4 is cut up, and IPv6 loses its tag. Both forms can
 * then reach a router by different paths. So the form that can tell what the other looks like, a
 * first fragment or a large tagged packet, also leaves an alias under the other's identity.
 */

#include "lib/dpd/dpd.h"

#include <errno.h>

#include "lib/dpd/table_memory.h"

/*
 * The most payload that is hashed. Every link puts this much into a frame's first buffer, so all
 * copies hash alike.
 */
#define CONTENT_LIMIT 1500

static size_t
history_size(const struct dpd *dpd)
{
	return ((size_t)dpd->mask + 1) * sizeof(*dpd->buckets);
}

int
dpd_init(struct dpd *dpd, uint32_t history_kb, uint64_t random)
{
	uint64_t buckets = (uint64_t)history_kb * 1024 / sizeof(*dpd->buckets);

	*dpd = (struct dpd){0};
	while (dpd->mask < INT32_MAX && ((uint64_t)dpd->mask + 1) * 2 <= buckets)
		dpd->mask = dpd->mask * 2 + 1;
	hash_seed_init(&dpd->seed, random);
	dpd->buckets = table_map(history_size(dpd));
	return dpd->buckets == NULL ? -ENOMEM : 0;
}

void
dpd_free(struct dpd *dpd)
{
	table_unmap(dpd->buckets, history_size(dpd));
	dpd->buckets = NULL;
}

static uint64_t
content_digest(const struct dpd *dpd, const struct packet *packet, uint64_t session_hash)
{
	size_t len = packet->readable - packet->header_len;

	return hash_long(&dpd->seed, session_hash, packet->ip + packet->header_len,
			 len < CONTENT_LIMIT ? len : CONTENT_LIMIT,
			 (uint64_t)(packet->len - packet->header_len) << 8 | packet->protocol);
}

/* Returns true if the packet came in its other form; if not, that form is a copy from now on. */
static bool
came_in_other_form(struct dpd *dpd, uint64_t digest, uint32_t number, unsigned int ttl)
{
	struct dpd_bucket *bucket = dpd_bucket(dpd, digest);
	uint64_t alias = dpd_entry(dpd, digest, number, ttl) | DPD_ALIAS;
	unsigned int matches = dpd_match_portable(bucket, alias);
	uint64_t *known;

	if (matches == 0) {
		dpd_record(dpd, bucket, alias, DPD_LIFETIME, dpd_match_portable);
		return false;
	}
	known = &bucket->entries[__builtin_ctz(matches)];
	if (!(*known & DPD_ALIAS) && dpd_entry_age(dpd, *known) <= DPD_LIFETIME) {
		/* The entry is used up: the next packet with this content is a new one. */
		*known |= DPD_ALIAS;
		return true;
	}
	*known = alias;
	return false;
}

static enum dpd_result
check_ipv4_fragment(struct dpd *dpd, struct dpd_flow *flow, const struct packet *packet,
		    uint64_t session_hash)
{
	unsigned int offset = get_be16(packet->ip + IPV4_FRAGMENT) & IPV4_OFFSET_MASK;
	uint16_t id = (uint16_t)dpd_number(packet);
	uint8_t ttl = packet_ttl(packet);
	enum dpd_result result;

	if (flow->superseding && id == flow->superseded_id &&
	    (uint16_t)(dpd->now - flow->superseded_at) <= DPD_LIFETIME)
		return DPD_COPY;
	result = dpd_check_numbered(dpd, &flow->fragments,
				    dpd_digest(dpd, packet, session_hash + offset + 1), id, true,
				    ttl, dpd_match_portable);
	if (result != DPD_NEW || offset != 0)
		return result;
	flow->superseding = came_in_other_form(dpd, dpd_digest(dpd, packet, session_hash),
					       dpd_counter_extend(&flow->whole, id), ttl);
	flow->superseded_id = id;
	flow->superseded_at = dpd->now;
	return flow->superseding ? DPD_COPY : DPD_NEW;
}

enum dpd_result
dpd_check(struct dpd *dpd, struct dpd_flow *flow, const struct packet *packet,
	  uint64_t session_hash)
{
	bool ipv6 = packet_family(packet) == IP_V6;
	uint8_t ttl = packet_ttl(packet);
	enum dpd_result result;

	if (!ipv6 && (packet->flags & PACKET_FRAGMENT))
		return check_ipv4_fragment(dpd, flow, packet, session_hash);
	if (ipv6 ? packet->tag == 0 : dpd_number(packet) == 0) {
		uint64_t digest = content_digest(dpd, packet, session_hash);
		/* The content includes an IPv6 fragment's ID and offset, and IPsec's number. */
		bool unique = (packet->flags & (PACKET_FRAGMENT | PACKET_IPSEC)) != 0;

		return dpd_record(dpd, dpd_bucket(dpd, digest), dpd_entry(dpd, digest, 0, ttl),
				  unique ? DPD_NUMBERED_LIFETIME : DPD_LIFETIME,
				  dpd_match_portable);
	}
	result = dpd_check_numbered(dpd, &flow->whole, dpd_digest(dpd, packet, session_hash),
				    (uint16_t)dpd_number(packet), ipv6, ttl, dpd_match_portable);
	if (result == DPD_NEW && !dpd_is_plain(packet) &&
	    came_in_other_form(dpd, content_digest(dpd, packet, session_hash), 0, ttl))
		return DPD_COPY;
	return result;
}
