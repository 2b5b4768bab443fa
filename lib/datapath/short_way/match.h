/* SPDX-License-Identifier: BSD-3-Clause */

/*
 * The searches of a bucket with wide vectors. hint_match() and dpd_match() are the best that the
 * including file is compiled for.
 */

#ifndef LIB_DATAPATH_SHORT_WAY_MATCH_H
#define LIB_DATAPATH_SHORT_WAY_MATCH_H

#include "lib/dpd/bucket.h"
#include "lib/session/hints.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET_AVX2 __attribute__((target("avx2")))

static inline TARGET_AVX2 unsigned int
hint_match_avx2(const struct hint_bucket *bucket, uint32_t tag, uint32_t tag_mask)
{
	__m256i differences = _mm256_xor_si256(_mm256_load_si256((const __m256i *)bucket->hints),
					       _mm256_set1_epi32((int32_t)tag));
	__m256i masked = _mm256_and_si256(differences, _mm256_set1_epi32((int32_t)tag_mask));

	return (unsigned int)_mm256_movemask_ps(
		_mm256_castsi256_ps(_mm256_cmpeq_epi32(masked, _mm256_setzero_si256())));
}

static inline TARGET_AVX2 unsigned int
dpd_match_avx2(const struct dpd_bucket *bucket, uint64_t entry)
{
	const __m256i *halves = (const __m256i *)bucket->entries;
	__m256i mask = _mm256_set1_epi64x((int64_t)DPD_PRINT_MASK);
	__m256i print = _mm256_set1_epi64x((int64_t)(entry & DPD_PRINT_MASK));
	__m256i newer = _mm256_cmpeq_epi64(_mm256_and_si256(halves[0], mask), print);
	__m256i older = _mm256_cmpeq_epi64(_mm256_and_si256(halves[1], mask), print);

	return (unsigned int)(_mm256_movemask_pd(_mm256_castsi256_pd(newer)) |
			      _mm256_movemask_pd(_mm256_castsi256_pd(older)) << 4);
}

#endif

#ifdef __AVX2__
#define hint_match hint_match_avx2
#define dpd_match dpd_match_avx2
#else
#define hint_match hint_match_portable
#define dpd_match dpd_match_portable
#endif

#endif
