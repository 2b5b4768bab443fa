/* SPDX-License-Identifier: BSD-3-Clause */

#include "lib/datapath/rss.h"

#include "lib/common.h"
#include "lib/packet/bytes.h"

/* The first 40 bytes are the default of most devices, so those that refuse a key agree too. */
const uint8_t rss_key[RSS_KEY_LEN] = {
	0x6d, 0x5a, 0x56, 0xda, 0x25, 0x5b, 0x0e, 0xc2, 0x41, 0x67, 0x25, 0x3d, 0x43,
	0xa3, 0x8f, 0xb0, 0xd0, 0xca, 0x2b, 0xcb, 0xae, 0x7b, 0x30, 0xb4, 0x77, 0xcb,
	0x2d, 0xa3, 0x80, 0x30, 0xf2, 0x0c, 0x6a, 0x42, 0xb7, 0x3b, 0xbe, 0xac, 0x01,
	0xfa, 0x6d, 0x5a, 0x56, 0xda, 0x25, 0x5b, 0x0e, 0xc2, 0x41, 0x67, 0x25, 0x3d,
};

static uint32_t
toeplitz_byte(unsigned int position, unsigned int value)
{
	uint64_t window = (uint64_t)get_be32(rss_key + position) << 8 | rss_key[position + 4];
	uint32_t hash = 0;

	for (unsigned int bit = 0; bit < 8; bit++)
		if (value & 0x80U >> bit)
			hash ^= (uint32_t)(window >> (8 - bit));
	return hash;
}

void
rss_init(struct rss *rss, unsigned int workers)
{
	for (unsigned int position = 0; position < ARRAY_SIZE(rss->share); position++)
		for (unsigned int value = 0; value <= UINT8_MAX; value++)
			rss->share[position][value] =
				toeplitz_byte(position, value) % RSS_TABLE_SIZE;
	for (unsigned int entry = 0; entry < RSS_TABLE_SIZE; entry++)
		rss->worker[entry] = (uint8_t)rss_queue(entry, workers);
}
