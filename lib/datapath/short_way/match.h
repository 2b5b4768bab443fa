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

#elif defined(__aarch64__)
#include <arm_neon.h>

/* NEON cannot gather a bit from each lane, so each lane keeps its own bit and they are added up. */
static inline unsigned int
ways_without_difference(uint32x4_t newer, uint32x4_t older, uint32x4_t mask)
{
	const uint16x8_t bits = {1, 2, 4, 8, 16, 32, 64, 128};
	uint16x8_t differing =
		vcombine_u16(vmovn_u32(vtstq_u32(newer, mask)), vmovn_u32(vtstq_u32(older, mask)));

	return vaddvq_u16(vbicq_u16(bits, differing));
}

static inline unsigned int
hint_match_neon(const struct hint_bucket *bucket, uint32_t tag, uint32_t tag_mask)
{
	uint32x4_t tags = vdupq_n_u32(tag);

	return ways_without_difference(veorq_u32(vld1q_u32(bucket->hints), tags),
				       veorq_u32(vld1q_u32(bucket->hints + 4), tags),
				       vdupq_n_u32(tag_mask));
}

/* Returns a lane for each of four entries, which is zero if it has the fingerprint of `entry`. */
static inline uint32x4_t
print_differences(const uint64_t *entries, uint64_t entry)
{
	uint64x2_t mask = vdupq_n_u64(DPD_PRINT_MASK);
	uint64x2_t wanted = vdupq_n_u64(entry);

	return vcombine_u32(vmovn_u64(vtstq_u64(veorq_u64(vld1q_u64(entries), wanted), mask)),
			    vmovn_u64(vtstq_u64(veorq_u64(vld1q_u64(entries + 2), wanted), mask)));
}

static inline unsigned int
dpd_match_neon(const struct dpd_bucket *bucket, uint64_t entry)
{
	return ways_without_difference(print_differences(bucket->entries, entry),
				       print_differences(bucket->entries + 4, entry),
				       vdupq_n_u32(UINT32_MAX));
}

#endif

/* Every arm64 CPU has NEON, so there is no choice to make at run time. */
#ifdef __aarch64__
#define hint_match hint_match_neon
#define dpd_match dpd_match_neon
#elif defined(__AVX2__)
#define hint_match hint_match_avx2
#define dpd_match dpd_match_avx2
#else
#define hint_match hint_match_portable
#define dpd_match dpd_match_portable
#endif

#endif
