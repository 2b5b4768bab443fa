/* SPDX-License-Identifier: BSD-3-Clause */

/* Sequence numbers (base draft, 6). Only this file knows how wide they are. */

#ifndef CONTROL_ODMRP_SEQ_H
#define CONTROL_ODMRP_SEQ_H

#include <stdbool.h>
#include <stdint.h>

#define SEQ_MAX UINT32_C(0xffff)

/* The draft's formula: half-way round, a signed subtraction would call neither newer. */
static inline bool
seq_is_newer(uint32_t a, uint32_t b)
{
	return a > b ? a - b <= SEQ_MAX / 2 : b - a > SEQ_MAX / 2;
}

static inline uint32_t
seq_add(uint32_t seq, uint32_t step)
{
	return (seq + step) & SEQ_MAX;
}

#endif
