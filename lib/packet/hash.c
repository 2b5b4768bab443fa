/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/packet/hash.h"

#define GOLDEN_RATIO 0x9e3779b97f4a7c15

void
hash_seed_init(struct hash_seed *seed, uint64_t random)
{
	for (size_t i = 0; i < ARRAY_SIZE(seed->words); i++) {
		random += GOLDEN_RATIO;
		seed->words[i] = hash_mix(hash_mix(random, GOLDEN_RATIO), GOLDEN_RATIO) | 1;
	}
}

uint64_t
hash_long(const struct hash_seed *seed, uint64_t hash, const uint8_t *data, size_t len,
	  uint64_t word)
{
	for (; len > HASH_BLOCK; data += HASH_BLOCK, len -= HASH_BLOCK)
		hash = hash_block(seed, hash, data, data + HASH_BLOCK / 2);
	return hash_short(seed, hash, data, len, word);
}
