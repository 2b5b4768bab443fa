/* SPDX-License-Identifier: BSD-3-Clause */

/* Fast keyed hashes. They are not cryptographic, but a sender cannot aim at a secret seed. */

#ifndef LIB_PACKET_HASH_H
#define LIB_PACKET_HASH_H

#include "lib/packet/packet.h"

#define HASH_BLOCK 32

struct hash_seed {
	uint64_t words[6];
};

void hash_seed_init(struct hash_seed *seed, uint64_t random);

/* Both halves of the product, folded, so that every bit of the result depends on both words. */
static inline uint64_t
hash_mix(uint64_t a, uint64_t b)
{
	unsigned __int128 product = (unsigned __int128)a * b;

	return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Adds 16 bytes at `first` and 16 at `second` to `hash`. */
static inline uint64_t
hash_block(const struct hash_seed *seed, uint64_t hash, const uint8_t *first, const uint8_t *second)
{
	const uint64_t *key = seed->words;
	uint64_t a = hash_mix(load64(first) ^ key[0], load64(first + 8) ^ key[1]);
	uint64_t b = hash_mix(load64(second) ^ key[2], load64(second + 8) ^ key[3]);

	/*
	 * `hash` goes into both factors. In one only, packets that differ by a counter would fill
	 * the buckets unevenly.
	 */
	return hash_mix(a ^ hash, b + hash);
}

/* Adds at most HASH_BLOCK bytes, their count, and the low 56 bits of `word`. */
static inline uint64_t
hash_short(const struct hash_seed *seed, uint64_t hash, const uint8_t *data, size_t len,
	   uint64_t word)
{
	uint8_t padded[HASH_BLOCK / 2];

	hash = hash_mix(hash ^ seed->words[4], (word << 8 | len) ^ seed->words[5]);
	if (len >= sizeof(padded))
		return hash_block(seed, hash, data, data + len - sizeof(padded));
	memset(padded, 0, sizeof(padded));
	memcpy(padded, data, len);
	return hash_block(seed, hash, padded, padded);
}

uint64_t hash_long(const struct hash_seed *seed, uint64_t hash, const uint8_t *data, size_t len,
		   uint64_t word);

/* The hash of a source and a group, as they lie in an IP header. */
static inline uint64_t
hash_addresses(const struct hash_seed *seed, enum ip_family family, const uint8_t *addresses)
{
	uint64_t pair = load64(addresses);

	if (family == IP_V6)
		return hash_block(seed, 0, addresses, addresses + 16);
	return hash_mix(pair ^ seed->words[0], (pair << 32 | pair >> 32) ^ seed->words[1]);
}

static inline uint64_t
packet_session_hash(const struct hash_seed *seed, const struct packet *packet)
{
	return hash_addresses(seed, packet_family(packet), packet_addresses(packet));
}

#endif
