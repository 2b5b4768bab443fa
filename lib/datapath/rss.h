/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * Which worker owns a session: the one that a device picks with Toeplitz RSS over the address
 * pair, given this key and table. Workers check for themselves and pass on what is not theirs, so
 * a device that hashes otherwise, or not at all, costs only speed. No DPDK here.
 */

#ifndef LIB_DATAPATH_RSS_H
#define LIB_DATAPATH_RSS_H

#include <stdint.h>

#define RSS_KEY_LEN 52 /* a device with a shorter key takes the start of it */
#define RSS_TABLE_SIZE 128

extern const uint8_t rss_key[RSS_KEY_LEN];

/* The queue for an entry of a device's redirection table, of any size. */
static inline unsigned int
rss_queue(unsigned int entry, unsigned int queues)
{
	return entry % RSS_TABLE_SIZE % queues;
}

/* Toeplitz is linear, so the table entry is the XOR of one precomputed share for each byte. */
struct rss {
	uint8_t share[32][256];
	uint8_t worker[RSS_TABLE_SIZE];
};

void rss_init(struct rss *rss, unsigned int workers);

/* `addresses` is the source and then the group, as on the wire: 8 or 32 bytes. */
static inline unsigned int
rss_worker(const struct rss *rss, const uint8_t *addresses, unsigned int len)
{
	unsigned int entry = 0;

	for (unsigned int i = 0; i < len; i++)
		entry ^= rss->share[i][addresses[i]];
	return rss->worker[entry];
}

#endif
