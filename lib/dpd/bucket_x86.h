/* SPDX-License-Identifier: BSD-3-Clause */

/* dpd_match_portable() for CPUs with wide vectors. The caller checks that the CPU has them. */

#ifndef LIB_DPD_BUCKET_X86_H
#define LIB_DPD_BUCKET_X86_H

#include <immintrin.h>

#include "lib/dpd/bucket.h"

#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx2,bmi,bmi2")))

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

static inline TARGET_AVX512 unsigned int
dpd_match_avx512(const struct dpd_bucket *bucket, uint64_t entry)
{
	__m512i differences = _mm512_xor_si512(_mm512_load_si512(bucket->entries),
					       _mm512_set1_epi64((int64_t)entry));

	return _mm512_testn_epi64_mask(differences, _mm512_set1_epi64((int64_t)DPD_PRINT_MASK));
}

#endif
