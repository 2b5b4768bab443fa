/* SPDX-License-Identifier: BSD-3-Clause */

/* Counters that one thread writes and any may read. */

#ifndef LIB_DATAPATH_SHARED_COUNT_H
#define LIB_DATAPATH_SHARED_COUNT_H

#include <stdint.h>

static inline void
count_set(uint64_t *counter, uint64_t value)
{
	__atomic_store_n(counter, value, __ATOMIC_RELAXED);
}

static inline void
count_add(uint64_t *counter, uint64_t amount)
{
	count_set(counter, *counter + amount);
}

static inline uint64_t
count_read(const uint64_t *counter)
{
	return __atomic_load_n(counter, __ATOMIC_RELAXED);
}

#endif
