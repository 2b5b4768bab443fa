/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Duplicate packet detection in the mesh (RFC 6621, 6). A packet is known by a keyed hash of its
 * addresses, its number, its lap (see flow.h) and the start of its payload. A packet without a
 * number is known by all of its payload. One thread owns a history, which all its sessions share.
 */

#ifndef LIB_DPD_DPD_H
#define LIB_DPD_DPD_H

#include "lib/dpd/bucket.h"
#include "lib/dpd/flow.h"
#include "lib/packet/hash.h"

#define DPD_TICK_SHIFT 16 /* a tick is 2^16 microseconds, about 66 ms */
/*
 * How many ticks a packet is remembered for. One without a number is forgotten sooner, since a host
 * may send the same bytes again a second later.
 */
#define DPD_LIFETIME 11
#define DPD_NUMBERED_LIFETIME 46

struct dpd {
	struct dpd_bucket *buckets;
	uint32_t mask;
	uint16_t now;
	struct hash_seed seed;
	uint64_t early_evictions; /* entries pushed out within DPD_LIFETIME */
};

enum dpd_result {
	DPD_NEW,
	DPD_COPY,
	/*
	 * A copy with a higher TTL than the first, which may have run out before the far members.
	 * It is relayed again, but not delivered again.
	 */
	DPD_BETTER_COPY,
};

/* The size is rounded down to a power of two. Returns 0 or -ENOMEM. */
int dpd_init(struct dpd *dpd, uint32_t history_kb, uint64_t random);
void dpd_free(struct dpd *dpd);

static inline void
dpd_set_time(struct dpd *dpd, uint64_t now_us)
{
	dpd->now = (uint16_t)(now_us >> DPD_TICK_SHIFT);
}

/* Whether the packet is whole, numbered, and cannot come in a second form that needs an alias. */
static inline bool
dpd_is_plain(const struct packet *packet)
{
	if (packet->flags & PACKET_FRAGMENT)
		return false;
	if (packet->flags & PACKET_IPV6)
		return packet->tag != 0 && packet->len <= IPV6_SMALLEST_MTU;
	return load16(packet->ip + IPV4_ID) != 0;
}

/* A packet's number: the last bytes of the SMF_DPD option, or the IPv4 ID. */
static inline uint32_t
dpd_number(const struct packet *packet)
{
	const uint8_t *tag = packet->ip + packet->tag;

	if (packet->flags & PACKET_IPV6)
		return get_be32(tag + tag[1] - 2);
	return get_be16(packet->ip + IPV4_ID);
}

/*
 * The hash of a numbered packet. The length is left out, so that a datagram and its first fragment
 * have the same digest.
 */
static inline uint64_t
dpd_digest(const struct dpd *dpd, const struct packet *packet, uint64_t session_hash)
{
	size_t len = packet->readable - packet->header_len;

	return hash_short(&dpd->seed, session_hash, packet->ip + packet->header_len,
			  len < HASH_BLOCK ? len : HASH_BLOCK,
			  (uint64_t)dpd_number(packet) << 8 | packet->protocol);
}

static inline struct dpd_bucket *
dpd_bucket(const struct dpd *dpd, uint64_t digest)
{
	return &dpd->buckets[digest & dpd->mask];
}

static inline uint64_t
dpd_entry(const struct dpd *dpd, uint64_t digest, uint32_t number, unsigned int ttl)
{
	uint64_t lap = number >> 16;

	return ((digest ^ lap << 48) & DPD_PRINT_MASK) |
	       (ttl < DPD_TTL_MAX ? ttl : DPD_TTL_MAX) << DPD_TTL_SHIFT | dpd->now;
}

static inline unsigned int
dpd_entry_ttl(uint64_t entry)
{
	return entry >> DPD_TTL_SHIFT & DPD_TTL_MAX;
}

static inline uint16_t
dpd_entry_age(const struct dpd *dpd, uint64_t entry)
{
	return (uint16_t)(dpd->now - entry);
}

/* Looks for `entry`, and records it unless it is a mere copy. */
static inline enum dpd_result
dpd_record(struct dpd *dpd, struct dpd_bucket *bucket, uint64_t entry, unsigned int lifetime,
	   dpd_match_fn *match)
{
	unsigned int matches = match(bucket, entry);
	uint64_t *known;
	bool live;

	if (matches == 0) {
		uint64_t evicted = dpd_bucket_push(bucket, entry);

		dpd->early_evictions += evicted != 0 && dpd_entry_age(dpd, evicted) <= DPD_LIFETIME;
		return DPD_NEW;
	}
	known = &bucket->entries[__builtin_ctz(matches)];
	live = dpd_entry_age(dpd, *known) <= lifetime;
	if (live && dpd_entry_ttl(entry) <= dpd_entry_ttl(*known))
		return DPD_COPY;
	*known = entry;
	return live ? DPD_BETTER_COPY : DPD_NEW;
}

/*
 * Checks a numbered packet. `unique` says that its sender gives each packet a new number. That is
 * not so for an IPv4 ID, which some senders never change.
 */
static inline enum dpd_result
dpd_check_numbered(struct dpd *dpd, struct dpd_counter *counter, uint64_t digest, uint16_t number,
		   bool unique, unsigned int ttl, dpd_match_fn *match)
{
	uint32_t extended = dpd_counter_extend(counter, number);
	bool varies = unique || counter->run != 0 || counter->last != number;
	enum dpd_result result =
		dpd_record(dpd, dpd_bucket(dpd, digest), dpd_entry(dpd, digest, extended, ttl),
			   varies ? DPD_NUMBERED_LIFETIME : DPD_LIFETIME, match);

	if (result == DPD_NEW)
		dpd_counter_follow(counter, extended);
	return result;
}

/*
 * Checks and records any packet. For a plain one, this equals dpd_check_numbered() on flow->whole.
 */
enum dpd_result dpd_check(struct dpd *dpd, struct dpd_flow *flow, const struct packet *packet,
			  uint64_t session_hash);

#endif
