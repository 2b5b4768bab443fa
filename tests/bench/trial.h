/* SPDX-License-Identifier: BSD-3-Clause */

/* Sends numbered, dated frames at a steady rate, and accounts for each one that comes back. */

#ifndef TESTS_BENCH_TRIAL_H
#define TESTS_BENCH_TRIAL_H

#include <stdint.h>

#define FRAME_LEN 64
#define OUT_PORT 0
#define BACK_PORT 1

struct rte_mempool;

/* IPv4 UDP with no options, sent in turn. */
struct templates {
	uint8_t (*frames)[FRAME_LEN];
	uint32_t count;
};

struct trial_result {
	uint32_t received; /* distinct */
	uint32_t copies;
	double seconds; /* that sending took */
	double median_us;
	double p99_us;
};

/* A frame that the port does not take is lost, as at a NIC. Returns 0 or -ENOMEM. */
int trial_run(const struct templates *templates, struct rte_mempool *pool, double rate,
	      uint32_t count, struct trial_result *result);

#endif
